/** The most that is kept in memory while a file cannot be written. */
const MAX_BYTES = 16 * 1024 * 1024;

/** Events that wait for a fault to end. Each keeps its time, so that it still goes to its own file. */
export class Backlog {
  /** Events that came while it was full. */
  dropped = 0;
  #events: { text: string; time: number }[] = [];
  #bytes = 0;

  /** False if there is no room. */
  keep(text: string, time: number): boolean {
    if (this.#bytes >= MAX_BYTES) {
      this.dropped++;
      return false;
    }
    this.#events.push({ text, time });
    this.#bytes += Buffer.byteLength(text);
    return true;
  }

  /** Hands over the events in order. The one that `take` throws for stays, with those after it. */
  replay(take: (text: string, time: number) => void): void {
    let taken = 0;
    try {
      for (const { text, time } of this.#events) {
        take(text, time);
        taken++;
        this.#bytes -= Buffer.byteLength(text);
      }
    } finally {
      if (taken > 0) this.#events = this.#events.slice(taken);
    }
  }

  get text(): string {
    return this.#events.map(({ text }) => text).join('');
  }
}
