import type { LoggingEvent } from '../layout.ts';
import type { Slot } from '../slot.ts';
import { finishAll, flushAll } from '../slots.ts';

interface Limits {
  idleTimeout?: number;
  maxOpen: number;
}

/** The longest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** The appenders that a routing appender has made on demand, by key. */
export class OpenRoutes {
  readonly #limits: Limits;
  /** The longest idle comes first. */
  readonly #open = new Map<string, { slot: Slot; usedAt: number }>();
  readonly #closing = new Set<Promise<void>>();
  #lastKey: string | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  append(key: string, event: LoggingEvent, make: () => Slot): void {
    const route = this.#open.get(key) ?? { slot: this.#start(key, make()), usedAt: 0 };
    if (key !== this.#lastKey) this.#open.delete(key);
    this.#open.set(key, route);
    this.#lastKey = key;
    if (this.#limits.idleTimeout !== undefined) route.usedAt = Date.now();
    try {
      route.slot.append(event);
    } finally {
      if (this.#open.size > this.#limits.maxOpen || !this.#timer) this.#closeIdle();
    }
  }

  flush(): Promise<void> {
    const slots = Array.from(this.#open.values(), ({ slot }) => slot);
    return finishAll([flushAll(slots), ...this.#closing]);
  }

  stop(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const stopping = Array.from(this.#open.values(), ({ slot }) => slot.release());
    this.#open.clear();
    return finishAll([...stopping, ...this.#closing]);
  }

  #start(key: string, slot: Slot): Slot {
    slot.hold()?.catch((error) => {
      slot.options.status.error('its events so far are lost', error);
      if (this.#open.get(key)?.slot === slot) this.#close(key, slot); // The next event tries again.
    });
    return slot;
  }

  #closeIdle(): void {
    const { idleTimeout, maxOpen } = this.#limits;
    for (const [key, { slot, usedAt }] of this.#open) {
      const left = idleTimeout === undefined ? Infinity : usedAt + idleTimeout - Date.now();
      if (left > 0 && this.#open.size <= maxOpen) return void this.#wakeIn(left);
      this.#close(key, slot);
    }
  }

  /** On the global timers, so that a test's fake clock can make a route idle. */
  #wakeIn(delay: number): void {
    if (this.#timer || delay === Infinity) return;
    const wake = (): void => {
      this.#timer = undefined;
      this.#closeIdle();
    };
    this.#timer = setTimeout(wake, Math.min(delay, MAX_DELAY));
    this.#timer.unref?.();
  }

  #close(key: string, slot: Slot): void {
    this.#open.delete(key);
    const closing = slot
      .release(true)
      .catch(() => {}) // It is on the status channel.
      .finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }
}
