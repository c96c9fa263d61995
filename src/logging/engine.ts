import type { LogEvent } from '../event/event.ts';
import { type Level, rankOf } from '../event/levels.ts';
import { currentCall, type Entrance, keepEvent } from './current-call.ts';
import { type Controls, type Handle, hooks } from './hooks.ts';
import type { LoggingEvent } from './layout.ts';
import { type Logger, NamedLogger } from './logger.ts';
import { adoptEvent, makeEvent, type Origin } from './make-event.ts';
import { deliver, type Pipeline, type Plan } from './pipeline.ts';
import { finishAll } from './slots.ts';
import { Stage } from './stage.ts';
import type { Report } from './status.ts';
import { rankOfEvent } from './thresholds.ts';

/** No call of a lower rank can pass under any configuration in force. Shared by one name's loggers. */
export interface Gate {
  floor: number;
}

/** The inside of a logging context: its loggers, and the configuration in force for each call. */
export class Engine implements Controls {
  readonly #report: Report;
  readonly #base: Stage;
  readonly #loggers = new Map<string, { logger: Logger; gate: Gate }>();
  /** Temporary configurations, newest first. */
  #overlays: { stage: Stage; applies(): boolean }[] = [];

  constructor(config: unknown, report: Report) {
    this.#report = report;
    this.#base = new Stage(config, report, () => this.#setGates());
  }

  /** The configuration of the code that is running now. */
  stage(): Stage {
    for (const { stage, applies } of this.#overlays) if (applies()) return stage;
    return this.#base;
  }

  getLogger(name: string): Logger {
    const known = this.#loggers.get(name);
    if (known) return known.logger;
    const gate = { floor: this.#floorOf(name) };
    const logger = new NamedLogger(this, { engine: this, name }, gate);
    this.#loggers.set(name, { logger, gate });
    return logger;
  }

  loggerNames(): string[] {
    return [...this.#loggers.keys()];
  }

  isEnabled(origin: Origin, level: Level): boolean {
    const { pipeline } = this.stage();
    return mayPass(pipeline, pipeline.planFor(origin.name), origin, level);
  }

  log(origin: Origin, level: Level, args: unknown[], entrance: Entrance): void {
    const { pipeline } = this.stage();
    const plan = pipeline.planFor(origin.name);
    if (!mayPass(pipeline, plan, origin, level)) return;
    dispatch(pipeline, plan, origin, makeEvent(origin, level, args), entrance);
  }

  forward(original: LogEvent): void {
    const event = adoptEvent(original);
    const { pipeline } = this.stage();
    const origin = { engine: this, name: event.logger, isRelay: event.source === 'logwitness' };
    dispatch(pipeline, pipeline.planFor(event.logger), origin, event, undefined);
  }

  overlay(config: unknown, applies: () => boolean): ReturnType<Controls['overlay']> {
    const stage = new Stage(config, this.#report, () => this.#setGates());
    const overlay = { stage, applies };
    const remove = (): void => {
      this.#overlays = this.#overlays.filter((other) => other !== overlay);
      this.#setGates();
    };
    this.#overlays = [overlay, ...this.#overlays];
    this.#setGates();
    stage.ready?.catch(remove);
    const restore = (): Promise<void> => {
      remove();
      return stage.close();
    };
    return { ready: stage.ready, restore };
  }

  /** Flushes the caller's configuration, and those under it. */
  flush(): Promise<void> {
    const stages = this.#overlays.filter(({ applies }) => applies()).map(({ stage }) => stage);
    return finishAll([...stages, this.#base].map((stage) => stage.flush()));
  }

  #setGates(): void {
    for (const [name, { gate }] of this.#loggers) gate.floor = this.#floorOf(name);
  }

  #floorOf(name: string): number {
    const { pipeline } = this.#base;
    return this.#overlays.length > 0 || pipeline.filter ? -1 : pipeline.planFor(name).floor;
  }
}

function mayPass(pipeline: Pipeline, plan: Plan, origin: Handle, level: Level): boolean {
  if (rankOf(level) >= plan.floor || pipeline.filter) return true;
  return hooks.tap?.wants(origin, level) ?? false;
}

function dispatch(
  pipeline: Pipeline,
  plan: Plan,
  origin: Handle,
  event: LoggingEvent,
  entrance: Entrance | undefined,
): void {
  const { event: outerEvent, entrance: outerEntrance } = currentCall;
  if (currentCall.appending.length > 0) currentCall.causes.set(event, [...currentCall.appending]);
  currentCall.event = event;
  currentCall.entrance = entrance;
  try {
    const verdict = pipeline.filter?.(event) ?? 'neutral';
    const passes = verdict === 'neutral' ? rankOfEvent(event) >= plan.floor : verdict === 'accept';
    const configured = passes && plan.filter?.(event) !== 'deny';
    if (hooks.tap) publish(plan, origin, event, configured);
    else if (configured) deliver(plan, event);
  } finally {
    currentCall.event = outerEvent;
    currentCall.entrance = outerEntrance;
  }
}

function publish(plan: Plan, origin: Handle, event: LoggingEvent, configured: boolean): void {
  hooks.tap?.publish({
    origin,
    level: event.level,
    configured,
    isReadBack: plan.isReadBack,
    read: () => keepEvent(event),
    deliver: () => deliver(plan, event),
  });
}
