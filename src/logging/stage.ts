import { unknownName } from '../common/names.ts';
import type { Assembly } from './config/assembly.ts';
import { type Attachment, buildAddition, buildPipeline } from './config/build.ts';
import { isUnder } from './hooks.ts';
import type { Pipeline } from './pipeline.ts';
import type { Slot } from './slot.ts';
import { finishAll, flushAll, holdAll, releaseAll } from './slots.ts';
import type { Report } from './status.ts';
import type { Threshold } from './thresholds.ts';

/** Levels by logger name. '' is the root, and undefined makes a logger inherit its level. */
export type LevelScheme = Record<string, Threshold | undefined>;

/** A change that is checked and ready. Its appenders start, and then `commit` switches at once. */
interface Change {
  starts: Slot[];
  /** Returns the appenders that are no longer needed. */
  commit(): Slot[];
}

/** A running configuration, and the changes to it: a context's own, or a temporary one. */
export class Stage {
  pipeline: Pipeline;
  /** Settles once the first configuration has started, if that takes time. */
  readonly ready: Promise<void> | undefined;
  readonly #report: Report;
  readonly #onChange: () => void;
  #assembly: Assembly;
  /** The last change that has not been committed. Changes are committed in the order of the calls. */
  #waiting: Promise<unknown> | undefined;
  readonly #retiring = new Set<Promise<void>>();

  constructor(config: unknown, report: Report, onChange: () => void) {
    this.#report = report;
    this.#onChange = onChange;
    ({ pipeline: this.pipeline, assembly: this.#assembly } = buildPipeline(config, report));
    const { slots } = this.pipeline;
    this.ready = holdAll([...slots.values()])?.catch((error) => {
      slots.clear(); // None of them is held any more.
      throw error;
    });
    if (this.ready) this.#wait(this.ready);
  }

  configure(config: unknown): Promise<void> {
    const { pipeline, assembly } = buildPipeline(config, this.#report);
    return this.#change(() => ({
      starts: [...pipeline.slots.values()],
      commit: () => {
        const old = [...this.pipeline.slots.values()];
        [this.pipeline, this.#assembly] = [pipeline, assembly];
        return old;
      },
    }));
  }

  addAppender(name: string, config: unknown, attachment: Attachment | undefined): Promise<void> {
    return this.#change(() => {
      const { pipeline } = this;
      if (pipeline.slots.has(name)) {
        throw new TypeError(
          `addAppender: there is already an appender '${name}'. Remove it first, or choose another name.`,
        );
      }
      const assembly = this.#assembly.over(pipeline.slots);
      const { reference, loggers, additivity } = buildAddition(assembly, name, config, attachment);
      const commit = () => {
        pipeline.slots.set(name, reference.slot);
        for (const logger of loggers) {
          const references = [...(pipeline.rules.get(logger)?.references ?? []), reference];
          pipeline.amend(logger, { references, ...(additivity !== undefined && { additivity }) });
        }
        return [];
      };
      return { starts: [reference.slot], commit };
    });
  }

  removeAppender(name: string): Promise<void> {
    return this.#change(() => {
      const { pipeline } = this;
      const slot = this.slotNamed('removeAppender', name);
      const user = [...pipeline.slots.values()].find(({ options }) => options.uses.has(slot));
      if (user) {
        throw new TypeError(
          `removeAppender: the appender '${user.options.name}' writes to '${name}'. Remove that one first.`,
        );
      }
      const commit = () => {
        pipeline.slots.delete(name);
        for (const [logger, { references }] of pipeline.rules) {
          pipeline.amend(logger, { references: references.filter((to) => to.slot !== slot) });
        }
        return [slot];
      };
      return { starts: [], commit };
    });
  }

  /** Returns the scheme that undoes it. */
  setLevels(scheme: LevelScheme, isSubtree: boolean): LevelScheme {
    const apply = (): LevelScheme => {
      const { pipeline } = this;
      const before = new Map<string, Threshold | undefined>();
      // Ancestors go first, so that a subtree does not overrule a logger that the scheme names.
      for (const top of Object.keys(scheme).sort()) {
        const below = isSubtree ? [...pipeline.rules.keys()].filter((n) => isUnder(n, top)) : [];
        for (const name of [top, ...below]) {
          if (!before.has(name)) before.set(name, pipeline.rules.get(name)?.level);
          pipeline.amend(name, { level: scheme[top] });
        }
      }
      this.#onChange();
      return Object.fromEntries(before);
    };
    // A configuration that is still starting was asked for earlier, so it must not undo this.
    if (this.#waiting) this.#wait(this.#waiting.then(apply));
    return apply();
  }

  slotNamed(caller: string, name: string): Slot {
    const { slots } = this.pipeline;
    const slot = slots.get(name);
    if (!slot)
      throw new TypeError(`${caller}: ${unknownName('appender', name, [...slots.keys()])}`);
    return slot;
  }

  async flush(): Promise<void> {
    if (this.#waiting) await this.#waiting;
    const retired = Promise.allSettled(this.#retiring);
    await finishAll([flushAll([...this.pipeline.slots.values()]), retired]);
  }

  /** Stops every appender, and leaves the configuration that a new context has. */
  async close(): Promise<void> {
    await finishAll([this.configure({}), Promise.allSettled(this.#retiring)]);
  }

  /** With nothing to wait for, the change is in force before this returns. */
  async #change(prepare: () => Change): Promise<void> {
    let retired: Promise<void> | undefined;
    const begin = (): Promise<void> | undefined => {
      const { starts, commit } = prepare();
      const finish = (): undefined => {
        const old = commit();
        this.#onChange();
        retired = this.#retire(old);
      };
      const starting = holdAll(starts);
      return starting ? starting.then(finish) : finish();
    };
    const committing = this.#waiting ? this.#waiting.then(begin) : begin();
    if (committing) {
      this.#wait(committing);
      await committing;
    }
    await retired;
  }

  #wait(committing: Promise<unknown>): void {
    const done = (): void => {
      if (this.#waiting === waiting) this.#waiting = undefined;
    };
    const waiting = committing.then(done, done);
    this.#waiting = waiting;
  }

  #retire(slots: Slot[]): Promise<void> {
    const retiring = releaseAll(slots).finally(() => this.#retiring.delete(retiring));
    this.#retiring.add(retiring);
    return retiring;
  }
}
