import { unknownName } from '../../common/names.ts';
import { kindOf } from '../../common/options.ts';
import { isObject, isPlainObject } from '../../event/values.ts';
import type { Appender } from '../appender.ts';
import { firstVerdict, type Judge, judgeOf } from '../filters/filter.ts';
import type { Layout, LoggingEvent } from '../layout.ts';
import { own } from '../lookups.ts';
import { type Reference, Slot } from '../slot.ts';
import { statusOf } from '../status.ts';
import { rankOfThreshold, type Threshold } from '../thresholds.ts';
import type { Assembly, Wiring } from './assembly.ts';
import { type Path, pathText } from './mistakes.ts';
import { readOption, readOptions } from './read-option.ts';
import { appenderTypes, filterTypes, layoutTypes } from './registry.ts';
import { ANYTHING, type Schema, THRESHOLD } from './schema.ts';

// Each function here gives undefined for a part with a mistake, and either notes or throws it.

type Options = Record<string, unknown>;

/** Where a routing appender sends one key's events. */
export type Route =
  | { slot: Slot }
  | {
      needsCallSite: boolean;
      uses: Slot[];
      make(name: string, key: string, event: LoggingEvent): Slot;
    };

/** What every appender takes beside its own options. */
export const COMMON_APPENDER_OPTIONS: Schema = {
  filter: { kind: 'filter' },
  ignoreExceptions: { kind: 'flag', default: true },
};

const NO_EVENT: LoggingEvent = {
  time: 0,
  level: 'info',
  levelName: 'info',
  logger: '',
  message: '',
  fields: {},
  source: '',
};

export function buildAppender(
  assembly: Assembly,
  name: string,
  config: unknown,
  path: Path,
): Slot | undefined {
  const outer = assembly.wiring;
  const wiring: Wiring = { uses: new Set(), isReadBack: false };
  assembly.wiring = wiring;
  const status = statusOf(assembly.surroundings.report, `Appender '${name}'`, { appender: name });
  const slot = assembly.attempt(path, () => {
    if (hasMethod(config, 'append')) {
      if (isPlainObject(config) && isObject(config.filter)) {
        throw new TypeError('An appender object takes no filter. Use { ref, filter } to name it.');
      }
      const options = { ...wiring, name, status, ignoreExceptions: true, isReadBack: true };
      return new Slot(config as Appender, options);
    }
    const type = typeOf(assembly, 'appender', appenderTypes(), config, path);
    const read = type && optionsOf(assembly, type, config, path, COMMON_APPENDER_OPTIONS);
    if (!read) return undefined;
    const { ignoreExceptions, filter, ...rest } = read as {
      ignoreExceptions: boolean;
      filter?: Judge;
    };
    const ownsFilter = type.options?.filter !== undefined;
    const { report: context, properties: configuration } = assembly.surroundings;
    const identity = { name, context, configuration };
    const setup = { ...assembly.setupAt(path), ...identity, status, ignoreExceptions };
    const appender = type.create((ownsFilter ? { ...rest, filter } : rest) as never, setup);
    if (!hasMethod(appender, 'append')) throw madeWrong('an object with append', appender);
    wiring.isReadBack ||= type.isReadBack ?? false;
    const options = { ...wiring, name, status, ignoreExceptions };
    return new Slot(appender, ownsFilter ? options : { ...options, filter });
  });
  assembly.wiring = outer;
  return slot;
}

export function buildLayout(assembly: Assembly, config: unknown, path: Path): Layout | undefined {
  if (typeof config === 'function') return functionLayout(config as Layout['format']);
  if (hasMethod(config, 'format')) return config as Layout;
  if (typeof config === 'string' && own(layoutTypes(), config)) {
    throw new TypeError(`As a pattern, it prints only that word. Write { type: '${config}' }.`);
  }
  const full = typeof config === 'string' ? { type: 'pattern', pattern: config } : config;
  const type = typeOf(assembly, 'layout', layoutTypes(), full, path);
  const options = type && optionsOf(assembly, type, full, path);
  if (!options) return undefined;
  const layout = type.create(options as never, assembly.setupAt(path));
  if (!hasMethod(layout, 'format')) throw madeWrong('an object with format', layout);
  return layout;
}

/** One that forgets to return its text would lose every event without a word. */
function functionLayout(format: Layout['format']): Layout {
  return {
    format(event) {
      const text = format(event);
      if (typeof text === 'string') return text;
      throw new TypeError(`its layout must return a string, not ${kindOf(text)}`);
    },
  };
}

export function buildFilter(assembly: Assembly, config: unknown, path: Path): Judge | undefined {
  if (Array.isArray(config)) {
    const list = { kind: 'list', of: { kind: 'filter' } } as const;
    return firstVerdict(readOption(assembly, list, config, path) as Judge[]);
  }
  let filter = config;
  if (typeof config !== 'function') {
    const type = typeOf(assembly, 'filter', filterTypes(), config, path);
    const options = type && optionsOf(assembly, type, config, path);
    if (!options) return undefined;
    filter = type.create(options as never, assembly.setupAt(path));
    if (typeof filter !== 'function') throw madeWrong('a function', filter);
  }
  const status = statusOf(assembly.surroundings.report, `The filter at ${pathText(path)}`);
  return judgeOf(filter as Judge, status);
}

export function buildReference(
  assembly: Assembly,
  config: unknown,
  path: Path,
): Reference | undefined {
  const schema: Schema = {
    ref: { kind: 'text', required: true },
    level: THRESHOLD,
    filter: { kind: 'filter' },
  };
  const given = typeof config === 'string' ? { ref: config } : (config as Options);
  if (given.ref === undefined && (hasMethod(given, 'append') || 'type' in given)) {
    wire(assembly);
    throw new TypeError("It is an appender. Put it under 'appenders', and give its name here.");
  }
  const { ref, level, filter } = readOptions(assembly, schema, given, path);
  const slot = ref === undefined ? undefined : assembly.slotNamed(ref as string);
  wire(assembly, slot && [slot], slot);
  if (!slot) return undefined;
  return { slot, floor: rankOfThreshold((level as Threshold) ?? 'all'), filter: filter as Judge };
}

export function buildRoute(assembly: Assembly, config: unknown, path: Path): Route | undefined {
  if (typeof config === 'string') return buildReference(assembly, config, path);
  const make = (name: string, key: string, event: LoggingEvent): Slot => {
    const routed = assembly.forRoute(event, key);
    const isComputed = typeof config === 'function';
    // A function builds its configuration from event text, which must not be read as lookups.
    routed.surroundings.isResolved = isComputed;
    const slot = buildAppender(routed, name, isComputed ? config(key, event) : config, path);
    routed.throwMistakes(undefined);
    return slot as Slot;
  };
  if (typeof config === 'function') {
    if (assembly.wiring) assembly.wiring.isReadBack = true;
    return { make, uses: [], needsCallSite: false };
  }

  // One is built now and thrown away, so that its mistakes do not wait for the first event.
  const trial = assembly.forRoute(NO_EVENT, 'default');
  trial.mistakes = assembly.mistakes;
  const slot = buildAppender(trial, 'default', config, path);
  wire(assembly, slot?.options.uses, slot);
  if (!slot) return undefined;
  if (slot.appender === config) return { slot };
  return {
    make,
    uses: [...slot.options.uses],
    needsCallSite: slot.appender.needsCallSite ?? false,
  };
}

function wire({ wiring }: Assembly, uses: Iterable<Slot> = [], target?: Slot): void {
  if (!wiring) return;
  wiring.isBroken ||= !target;
  for (const slot of uses) wiring.uses.add(slot);
  wiring.isReadBack ||= target?.options.isReadBack ?? false;
}

function typeOf<Type>(
  assembly: Assembly,
  noun: string,
  types: Record<string, Type>,
  config: unknown,
  path: Path,
): Type | undefined {
  const names = Object.keys(types);
  if (!isPlainObject(config) || typeof config.type !== 'string') {
    const given = isPlainObject(config) ? 'It has no type.' : `It is ${kindOf(config)}.`;
    throw new TypeError(`${given} Give an object whose type is one of ${names.join(', ')}.`);
  }
  const message = () => unknownName(`${noun} type`, config.type, names);
  return own(types, config.type) ?? assembly.mistake([...path, 'type'], message());
}

function optionsOf(
  assembly: Assembly,
  type: { options?: Schema },
  config: unknown,
  path: Path,
  common: Schema = {},
): Options | undefined {
  const { type: _, ...given } = config as Options;
  const schema = { ...(type.options ?? openSchema(given, common)) };
  for (const [key, spec] of Object.entries(common)) schema[key] ??= spec;
  const before = assembly.mistakes.length;
  const options = readOptions(assembly, schema, given, path);
  return assembly.mistakes.length === before && !assembly.wiring?.isBroken ? options : undefined;
}

/** For a type with no schema: text gets its lookups, and `layout` is built. */
function openSchema(given: Options, common: Schema): Schema {
  const keys = Object.keys(given).filter((key) => !Object.hasOwn(common, key));
  return Object.fromEntries(
    keys.map((key) => [
      key,
      key === 'layout' ? { kind: 'layout' } : { kind: 'either', of: [{ kind: 'text' }, ANYTHING] },
    ]),
  );
}

function hasMethod(value: unknown, name: string): boolean {
  return isObject(value) && typeof value[name] === 'function';
}

function madeWrong(wanted: string, made: unknown): TypeError {
  return new TypeError(`Its registered type must make ${wanted}, not ${kindOf(made)}.`);
}
