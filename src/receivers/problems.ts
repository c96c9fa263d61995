import { count } from '../common/names.ts';
import { oneLine } from '../event/text.ts';
import { clip } from '../recording/report/show.ts';
import { mask } from '../recording/secrets.ts';
import type { Undo } from '../scope/scope.ts';

/** Something that reached a receiver and could not be read, or was not let in. */
export interface Problem {
  reason: string;
  /** The first 64 KiB of what was sent, as text. Empty if there is nothing to show. */
  raw: string;
}

/** Input that cannot be read. Its message is the reason of a problem. */
export class Unreadable extends Error {}

export class TooLarge extends Unreadable {
  constructor(what: string, maxBytes: number) {
    super(`${what} is over the limit of ${count(maxBytes, 'byte')}. Raise maxBytes to accept it.`);
  }
}

const MAX_KEPT = 1000;
const MAX_RAW = 64 * 1024;
const MAX_SHOWN = 5;

export class Problems {
  #kept: Problem[] = [];
  #omitted = 0;

  /** Returns the function that withdraws it, for when the rest of a message arrives after all. */
  add(reason: string, sent: Buffer | string = ''): Undo {
    if (this.#kept.length >= MAX_KEPT) {
      this.#omitted++;
      return () => void this.#omitted--;
    }
    const raw =
      typeof sent === 'string' ? sent.slice(0, MAX_RAW) : sent.toString('utf8', 0, MAX_RAW);
    const problem = { reason, raw };
    this.#kept.push(problem);
    return () => {
      this.#kept = this.#kept.filter((other) => other !== problem);
    };
  }

  list(): Problem[] {
    if (this.#omitted <= 0) return [...this.#kept];
    return [
      ...this.#kept,
      { reason: `${count(this.#omitted, 'more problem')} not kept.`, raw: '' },
    ];
  }

  clear(): void {
    this.#kept = [];
    this.#omitted = 0;
  }

  /** The paragraph for a failure report. Empty if there are none. */
  describe(): string {
    const total = this.#kept.length + Math.max(this.#omitted, 0);
    if (total === 0) return '';
    const lines = this.#kept
      .slice(0, MAX_SHOWN)
      .flatMap(({ reason, raw }) => [
        `  ${oneLine(mask(reason))}`,
        ...(raw === '' ? [] : [`      ${clip(oneLine(mask(raw)))}`]),
      ]);
    if (total > MAX_SHOWN) lines.push(`  … ${total - MAX_SHOWN} more`);
    return [`The receiver had ${count(total, 'problem')}:`, ...lines].join('\n');
  }
}

export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}
