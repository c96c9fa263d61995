/** The longest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** A timer that a test's fake clock can fire, and that never keeps the process alive. */
export class Alarm {
  readonly #ring: () => void;
  #timer: NodeJS.Timeout | undefined;

  /** It may ring early, if the delay is longer than a timer takes. */
  constructor(ring: () => void) {
    this.#ring = ring;
  }

  /** Replaces the earlier setting. Infinity turns it off. */
  set(delay: number): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
    if (delay === Infinity) return;
    const ring = (): void => {
      this.#timer = undefined;
      this.#ring();
    };
    this.#timer = setTimeout(ring, Math.min(delay, MAX_DELAY));
    this.#timer.unref?.();
  }
}
