import { count } from '../common/names.ts';
import type { LogEvent } from '../event/event.ts';
import { type Entry, itemOf } from '../recording/recorder.ts';
import { showEvent } from '../recording/report/show.ts';
import type { Scope } from '../scope/scope.ts';

const MAX_KEPT = 1000;
const MAX_PRINTED = 50;

/** The last events that a test's captures saw, to print if it fails. */
class Journal {
  #entries: Entry<LogEvent>[] = [];
  total = 0;

  get entries(): Entry<LogEvent>[] {
    return this.#entries.slice(-MAX_KEPT);
  }

  /** Notes an event once, however many captures hand it in. */
  note(entry: Entry<LogEvent>): void {
    const entries = this.#entries;
    if (entries[entries.length - 1] === entry) return;
    this.total++;
    if (entries.push(entry) >= 2 * MAX_KEPT) entries.splice(0, MAX_KEPT);
  }

  print(when: string, failures: string[]): string {
    const lines = this.#entries.slice(-MAX_PRINTED).map((entry) => showEvent(itemOf(entry)));
    const isShown = (line: string): boolean =>
      failures.some((failure) => failure.includes(` ${line}`));
    if (lines.length === this.total && lines.every(isShown)) return '';
    const part = lines.length < this.total ? `, the last ${lines.length} shown` : '';
    return `Logged ${when} (${count(this.total, 'event')}${part}):\n  ${lines.join('\n  ')}`;
  }
}

export function journalOf(scope: Scope): Journal {
  scope.journal ??= new Journal();
  return scope.journal as Journal;
}
