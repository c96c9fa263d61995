import type { LogEvent } from '../../event/event.ts';
import { type Level, levelFromName, levelFromNumber } from '../../event/levels.ts';
import { parseRecord, readTime } from '../../event/line.ts';
import { isPlainObject, setOwn, stripColors } from '../../event/values.ts';
import { type Deferred, READ } from '../../recording/recorder.ts';
import { type PassedError, takeError } from './error.ts';
import type { Pino, PinoLogger } from './internals.ts';

/** What it takes to read the lines of one logger at one level. Many lines share one. */
export interface LineFormat {
  level: Level;
  levelName: string;
  /** The `name` among the bindings. One in a call's data is a field. */
  logger: string;
  /** The keys that `formatters.level` writes. */
  levelKeys: string[];
  messageKey: string;
  errorKey: string;
  nestedKey: string | undefined;
}

const TIME_KEYS = ['time', 'timestamp', '@timestamp'];

export function lineFormatOf(pino: Pino, logger: PinoLogger, value: number): LineFormat {
  const bindings = logger[pino.chindings] as string;
  const name = bindings.includes('"name":') ? parseRecord(`{${bindings.slice(1)}}`)?.name : '';
  const levelName = logger.levels.labels[value] ?? String(value);
  const formatters = logger[Symbol.for('pino.formatters')] as
    | { level?(label: string, value: number): object }
    | undefined;
  return {
    level: commonLevel(levelName, value),
    levelName,
    logger: typeof name === 'string' ? name : '',
    levelKeys: Object.keys(formatters?.level?.(levelName, value) ?? { level: value }),
    messageKey: (logger[pino.messageKey] as string | undefined) ?? 'msg',
    errorKey: (logger[pino.errorKey] as string | undefined) ?? 'err',
    nestedKey: (logger[pino.nestedKey] as string | null | undefined) ?? undefined,
  };
}

/** A custom level goes by its name if that is a known one, and else by its number. */
export function commonLevel(name: string, value: number): Level {
  return levelFromName(name) ?? levelFromNumber(value);
}

/** A line kept as text until it is queried: parsing it would cost more than pino took to write it. */
export class PinoLine implements Deferred<LogEvent> {
  #content: string | LogEvent;
  readonly #format: LineFormat;
  readonly #time = Date.now();
  readonly #passed: PassedError | undefined;

  constructor(line: string, format: LineFormat, passed: PassedError | undefined) {
    Buffer.byteLength(line); // Joins the pieces that V8 keeps a built string in: a third of the memory.
    this.#content = line;
    this.#format = format;
    this.#passed = passed;
  }

  [READ](): LogEvent {
    if (typeof this.#content === 'string') this.#content = this.#parse(this.#content.trimEnd());
    return this.#content;
  }

  #parse(raw: string): LogEvent {
    const { level, levelName, logger, levelKeys, messageKey, errorKey, nestedKey } = this.#format;
    const record = parseRecord(raw) ?? { [messageKey]: raw };
    const event: LogEvent = {
      time: this.#time,
      level,
      levelName,
      logger,
      message: '',
      fields: {},
      source: 'pino',
      raw,
    };
    const { fields } = event;
    for (const key in record) {
      const value = record[key];
      if (key === messageKey) event.message = messageOf(value);
      else if (key === nestedKey && isPlainObject(value)) Object.assign(fields, value);
      else if (key === 'name' && value === logger) continue;
      else if (!isOwnKey(key, value, levelKeys, raw)) setOwn(fields, key, value);
    }
    const error = takeError(fields, this.#passed, errorKey);
    if (error) event.error = error;
    return event;
  }
}

function messageOf(value: unknown): string {
  return stripColors(typeof value === 'string' ? value : JSON.stringify(value));
}

/** Whether pino wrote this key. When the call's data repeats one, the value read is the call's. */
function isOwnKey(key: string, value: unknown, levelKeys: string[], raw: string): boolean {
  const isOwn =
    key === 'pid' ||
    key === 'hostname' ||
    levelKeys.includes(key) ||
    (TIME_KEYS.includes(key) && (key === 'time' || readTime(value) !== undefined));
  if (!isOwn) return false;
  const first = raw.indexOf(`"${key}":`) + key.length + 3;
  return (
    first === raw.lastIndexOf(`"${key}":`) + key.length + 3 ||
    raw.startsWith(JSON.stringify(value), first)
  );
}
