import { unknownName } from '../common/names.ts';
import { kindOf } from '../common/options.ts';
import { isLevel, LEVELS, type Level, rankOf } from '../event/levels.ts';
import { isPlainObject } from '../event/values.ts';
import type { Engine, Gate } from './engine.ts';
import { HANDLE, hooks } from './hooks.ts';
import type { Origin } from './make-event.ts';
import type { Threshold } from './thresholds.ts';

/**
 * A message, then fields or an error. Other arguments fill each `{}`, or are read as `console.log`
 * reads them. It needs no `this`, so it can be passed on: `promise.catch(log.error)`.
 */
export type LogMethod = (message: unknown, ...data: unknown[]) => void;

/** A named logger. It follows every later change of its context's configuration. */
export interface Logger {
  /** Dotted: 'shop.checkout'. Empty for the root. */
  readonly name: string;
  /** The level in force, its own or inherited. */
  readonly level: Threshold;
  trace: LogMethod;
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  fatal: LogMethod;
  log(level: Level, message: unknown, ...data: unknown[]): void;
  /** False only if a call at this level would go nowhere. */
  isEnabled(level: Level): boolean;
  /** A logger of the same name that adds these fields to each event. */
  child(bindings: Record<string, unknown>): Logger;
  /** A logger of the same name that marks each event. */
  marked(marker: string): Logger;
}

export class NamedLogger implements Logger {
  readonly trace: LogMethod;
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
  readonly fatal: LogMethod;
  readonly #engine: Engine;
  readonly #origin: Origin;
  readonly #gate: Gate;

  constructor(engine: Engine, origin: Origin, gate: Gate) {
    this.#engine = engine;
    this.#origin = origin;
    this.#gate = gate;
    this.trace = methodFor('trace', engine, origin, gate);
    this.debug = methodFor('debug', engine, origin, gate);
    this.info = methodFor('info', engine, origin, gate);
    this.warn = methodFor('warn', engine, origin, gate);
    this.error = methodFor('error', engine, origin, gate);
    this.fatal = methodFor('fatal', engine, origin, gate);
  }

  get [HANDLE](): Origin {
    return this.#origin;
  }

  get name(): string {
    return this.#origin.name;
  }

  get level(): Threshold {
    return this.#engine.stage().pipeline.planFor(this.name).level;
  }

  log(level: Level, ...args: unknown[]): void {
    if (!this.#mayPass('log', level)) return;
    this.#engine.log(this.#origin, level, args, NamedLogger.prototype.log);
  }

  isEnabled(level: Level): boolean {
    return this.#mayPass('isEnabled', level) && this.#engine.isEnabled(this.#origin, level);
  }

  child(bindings: Record<string, unknown>): Logger {
    if (!isPlainObject(bindings)) {
      throw new TypeError(`child: the bindings must be an object, not ${kindOf(bindings)}.`);
    }
    return this.#derive({ bindings: { ...this.#origin.bindings, ...bindings } });
  }

  marked(marker: string): Logger {
    if (typeof marker !== 'string') {
      throw new TypeError(`marked: the marker must be a string, not ${kindOf(marker)}.`);
    }
    return this.#derive({ marker });
  }

  #derive(change: Partial<Origin>): Logger {
    const origin = { ...this.#origin, ...change, parent: this.#origin };
    return new NamedLogger(this.#engine, origin, this.#gate);
  }

  #mayPass(caller: string, level: Level): boolean {
    if (!isLevel(level)) throw new TypeError(`${caller}: ${unknownName('level', level, LEVELS)}`);
    return this.#gate.floor <= rankOf(level) || hooks.tap !== undefined;
  }
}

/** A disabled call is two comparisons, which the compiler can inline. */
function methodFor(level: Level, engine: Engine, origin: Origin, gate: Gate): LogMethod {
  const rank = rankOf(level);
  return function method(...args) {
    if (gate.floor <= rank || hooks.tap) engine.log(origin, level, args, method);
  };
}
