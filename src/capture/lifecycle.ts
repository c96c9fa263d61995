import { sharedState } from '../common/shared-state.ts';
import { beginScope, endScope, type Scope, type Undo } from '../scope/scope.ts';
import { prepareSources } from '../sources/registry.ts';
import { type Journal, printJournal, takeJournal } from './journal.ts';

// What every runner's set-up entry tells logwitness, in terms that name no runner.

export interface Outcome {
  status: 'passed' | 'failed' | 'skipped';
  /** The messages of what failed so far. */
  failures: string[];
}

export interface Verdict {
  /** Each of these must fail the test or block. */
  errors: Error[];
  /** To print with the failure. Undefined if there is no failure, or nothing was captured. */
  logged: string | undefined;
}

export interface Observer {
  /** Returns the errors that fail the scope. It has closed all that it opened. */
  judge(scope: Scope): Error[];
  ended(scope: Scope, outcome: Outcome, journal: Journal): void;
}

const state = sharedState('lifecycle', () => ({ observers: new Set<Observer>() }));

export function observeTests(observer: Observer): Undo {
  state.observers.add(observer);
  return () => void state.observers.delete(observer);
}

/** Starts a test file. Call it before the application loads. */
export function beginFile(): Scope {
  const file = beginScope('block', '');
  file.closers.add(prepareSources());
  return file;
}

export function beginBlock(name: string, parent: Scope): Scope {
  return beginScope('block', fullName(name, parent), parent);
}

export function beginTest(name: string, parent: Scope): Scope {
  return beginScope('test', fullName(name, parent), parent);
}

/** Ends a test, block or file: closes what it opened, and says what else there is to report. */
export async function finish(scope: Scope, outcome: Outcome): Promise<Verdict> {
  const observers = [...state.observers]; // They leave when the file closes.
  const thrown = await endScope(scope);
  const errors = [
    ...thrown.map((error) => (error instanceof Error ? error : new Error(String(error)))),
    ...observers.flatMap((observer) => observer.judge(scope)),
  ];
  const failures = [...outcome.failures, ...errors.map(({ message }) => message)];
  const status = errors.length > 0 ? 'failed' : outcome.status;
  const journal = takeJournal(scope);
  for (const observer of observers) observer.ended(scope, { status, failures }, journal);

  const during = scope.kind === 'test' ? 'during this test' : 'outside any test';
  return { errors, logged: status === 'failed' ? printJournal(journal, during) : undefined };
}

function fullName(name: string, parent: Scope): string {
  return parent.name === '' ? name : `${parent.name} > ${name}`;
}
