import type { Judge } from './filters/filter.ts';
import type { LoggingEvent } from './layout.ts';
import { appendToAll, type Reference, type Slot } from './slot.ts';
import { rankOfThreshold, type Threshold } from './thresholds.ts';

/** What a configuration says about one logger name. Replaced, never changed. */
export interface Rule {
  readonly level?: Threshold;
  readonly additivity: boolean;
  readonly filter?: Judge;
  readonly references: readonly Reference[];
}

/** A logger's filter, and the appenders that lie between it and the next filter up the tree. */
interface Leg {
  filter: Judge | undefined;
  references: Reference[];
}

/** All that happens to one logger's events, worked out once. */
export interface Plan {
  level: Threshold;
  floor: number;
  /** The filter of the nearest configured logger, which decides before any appender is reached. */
  filter: Judge | undefined;
  legs: Leg[];
  isReadBack: boolean;
}

export const NO_RULE: Rule = { additivity: true, references: [] };

/** A configuration that has been checked and built. */
export class Pipeline {
  readonly slots = new Map<string, Slot>();
  /** The context-wide filter. */
  filter: Judge | undefined;
  statusLevel: Threshold = 'warn';
  readonly #rules = new Map<string, Rule>();
  readonly #plans = new Map<string, Plan>();

  get rules(): ReadonlyMap<string, Rule> {
    return this.#rules;
  }

  amend(name: string, change: Partial<Rule>): void {
    this.#rules.set(name, { ...NO_RULE, ...this.#rules.get(name), ...change });
    this.#plans.clear();
  }

  planFor(name: string): Plan {
    let plan = this.#plans.get(name);
    if (!plan) {
      plan = planOf(lineage(name).flatMap((link) => this.#rules.get(link) ?? []));
      this.#plans.set(name, plan);
    }
    return plan;
  }
}

/** Takes the event up the tree, until a logger's filter denies it or additivity ends. */
export function deliver({ legs }: Plan, event: LoggingEvent): void {
  let failure: { error: unknown } | undefined;
  for (const { filter, references } of legs) {
    if (filter?.(event) === 'deny') break;
    try {
      appendToAll(references, event);
    } catch (error) {
      failure ??= { error };
    }
  }
  if (failure) throw failure.error;
}

/** 'a.b' gives 'a.b', 'a' and ''. */
function lineage(name: string): string[] {
  const names = [name];
  for (let link = name; link !== ''; names.push(link)) {
    link = link.slice(0, Math.max(link.lastIndexOf('.'), 0));
  }
  return names;
}

function planOf(rules: Rule[]): Plan {
  const level = rules.find((rule) => rule.level !== undefined)?.level ?? 'error';
  const legs: Leg[] = [];
  for (const { filter, references, additivity } of rules) {
    const last = legs.at(-1);
    if (last && !filter) last.references.push(...references);
    else legs.push({ filter: last && filter, references: [...references] });
    if (!additivity) break;
  }
  const isReadBack = legs.some((leg) => leg.references.some(({ slot }) => slot.options.isReadBack));
  return { level, floor: rankOfThreshold(level), filter: rules[0]?.filter, legs, isReadBack };
}
