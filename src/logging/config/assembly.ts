import { unknownName } from '../../common/names.ts';
import type { Layout, LoggingEvent } from '../layout.ts';
import type { Converter } from '../layouts/index.ts';
import type { Slot } from '../slot.ts';
import { type Report, reasonOf } from '../status.ts';
import { substitute, type Variables } from '../substitution.ts';
import { configError, type Mistake, type Path } from './mistakes.ts';
import { buildAppender, buildLayout } from './plugins.ts';
import type { OptionSpec, Setup } from './schema.ts';

/** What all parts of one configuration share. */
export interface Surroundings extends Variables {
  report: Report;
  converters: Record<string, Converter>;
  configName?: string;
  /** The event that an appender is being made for, on demand. */
  routed?: LoggingEvent;
  /** The text in hand has been through `resolve` already. */
  isResolved?: boolean;
}

/** What an appender turns out to write to, while its options are read. */
export interface Wiring {
  uses: Set<Slot>;
  isReadBack: boolean;
  /** One of them has a mistake, which has been noted. */
  isBroken?: boolean;
}

/** Builds the parts of a configuration, and collects the mistakes in them. Starts nothing. */
export class Assembly {
  readonly surroundings: Surroundings;
  mistakes: Mistake[] = [];
  /** Of the appender that is being built. */
  wiring: Wiring | undefined;
  readonly #declared: Map<string, unknown>;
  /** Undefined for one that has a mistake. */
  readonly #built: Map<string, Slot | undefined>;
  readonly #building: string[] = [];

  constructor(
    surroundings: Surroundings,
    declared: Record<string, unknown> = {},
    built: Iterable<[string, Slot | undefined]> = [],
  ) {
    this.surroundings = surroundings;
    this.#declared = new Map(Object.entries(declared));
    this.#built = new Map(built);
  }

  /** A fresh one for adding to a configuration that has these appenders. */
  over(slots: Iterable<[string, Slot]>): Assembly {
    return new Assembly(this.surroundings, {}, slots);
  }

  /** A fresh one for the appender that a route makes for this event and key. */
  forRoute(routed: LoggingEvent, key: string): Assembly {
    const lookups = { ...this.surroundings.lookups, route: () => key };
    const assembly = new Assembly({ ...this.surroundings, lookups, routed });
    assembly.slotNamed = (name) => this.slotNamed(name);
    return assembly;
  }

  mistake(path: Path, message: string): undefined {
    this.mistakes.push({ path, message });
  }

  /** Notes what `build` throws as a mistake. */
  attempt<Result>(path: Path, build: () => Result): Result | undefined {
    try {
      return build();
    } catch (error) {
      return this.mistake(path, reasonOf(error));
    }
  }

  throwMistakes(config: unknown): void {
    if (this.mistakes.length > 0) throw configError(config, this.mistakes);
  }

  /** The first pass over an option's text. */
  resolve(text: string, kind: OptionSpec['kind'] = 'text'): string {
    const { routed: event, isResolved } = this.surroundings;
    if (isResolved) return text;
    if (!event) return substitute(text, this.surroundings);
    // An event's value in a template would be read again, as a pattern or a lookup.
    if (kind === 'template') return substitute(text, this.surroundings, { defersEvent: true });
    return substitute(text, this.surroundings, {
      event,
      isPath: kind === 'path',
      missing: 'default',
    });
  }

  /** Builds a named appender at its first use. Throws for an unknown name or a loop. */
  slotNamed(name: string): Slot | undefined {
    if (this.#built.has(name)) return this.#built.get(name);
    if (!this.#declared.has(name)) {
      const names = new Set([...this.#declared.keys(), ...this.#built.keys()]);
      throw new TypeError(unknownName('appender', name, [...names]));
    }
    if (this.#building.includes(name)) {
      const loop = [...this.#building.slice(this.#building.indexOf(name)), name].join(' -> ');
      throw new TypeError(`These appenders write to each other in a loop: ${loop}.`);
    }
    this.#building.push(name);
    const slot = buildAppender(this, name, this.#declared.get(name), ['appenders', name]);
    this.#building.pop();
    this.#built.set(name, slot);
    return slot;
  }

  setupAt(path: Path): Setup {
    const { surroundings } = this;
    const { converters, configName, routed } = surroundings;
    return {
      converters,
      configName,
      mistake: (message, ...below) => this.mistake([...path, ...below], message),
      substitute(text, event, options) {
        // A header is formatted from a blank event. In a routed file, it tells of the route's.
        const subject = event?.source ? event : (routed ?? event);
        return substitute(text, surroundings, { ...options, event: subject });
      },
      layout: (config, ...below) => {
        const inner = new Assembly({ ...surroundings, isResolved: true });
        inner.mistakes = this.mistakes;
        const at = [...path, ...below];
        return inner.attempt(at, () => buildLayout(inner, config, at)) ?? NO_LAYOUT;
      },
    };
  }
}

/** Stands for a layout with a mistake, in a configuration that will never start. */
const NO_LAYOUT: Layout = { format: () => '' };
