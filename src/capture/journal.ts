import { count } from '../common/names.ts';
import { sharedState } from '../common/shared-state.ts';
import type { LogEvent } from '../event/event.ts';
import { type Entry, itemOf } from '../recording/recorder.ts';
import { showEvent } from '../recording/report/show.ts';
import type { Scope } from '../scope/scope.ts';

// The last events that each test's captures saw, to print if it fails.

export interface Journal {
  entries: Entry<LogEvent>[];
  total: number;
}

const MAX_KEPT = 1000;
const MAX_PRINTED = 50;

const state = sharedState('journals', () => ({ byScope: new WeakMap<Scope, Journal>() }));

/** Notes an event once, however many captures hand it in. */
export function noteInJournal(scope: Scope, entry: Entry<LogEvent>): void {
  let journal = state.byScope.get(scope);
  if (!journal) {
    journal = { entries: [], total: 0 };
    state.byScope.set(scope, journal);
  }
  const { entries } = journal;
  if (entries[entries.length - 1] === entry) return;
  journal.total++;
  if (entries.push(entry) >= 2 * MAX_KEPT) entries.splice(0, MAX_KEPT);
}

export function journalOf(scope: Scope): Journal {
  const { entries = [], total = 0 } = state.byScope.get(scope) ?? {};
  return { entries: entries.slice(-MAX_KEPT), total };
}

/** Frees a scope's events. Runners keep their tests, and so our scopes, until the file ends. */
export function dropJournal(scope: Scope): void {
  state.byScope.delete(scope);
}

/** The text that goes with a failure. Empty if there is nothing that `failures` do not show. */
export function printJournal(
  { entries, total }: Journal,
  when: string,
  failures: string[],
): string {
  const lines = entries.slice(-MAX_PRINTED).map((entry) => showEvent(itemOf(entry)));
  const isShown = (line: string): boolean =>
    failures.some((failure) => failure.includes(` ${line}`));
  if (lines.length === total && lines.every(isShown)) return '';
  const part = lines.length < total ? `, the last ${lines.length} shown` : '';
  return `Logged ${when} (${count(total, 'event')}${part}):\n  ${lines.join('\n  ')}`;
}
