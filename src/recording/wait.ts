import { checkOptions, checkWholeNumber, kindOf } from '../common/options.ts';
import { realTimers, releaseFakeImmediates } from '../common/real-time.ts';
import { accountFor } from './accounted.ts';
import { ANYTHING, type Criterion, criterionOf } from './query.ts';
import type { Recorder } from './recorder.ts';
import { explainTooFew } from './report/explain-count.ts';
import { Report } from './report/report.ts';

export interface WaitOptions {
  /** How many matches to wait for. Default 1. */
  count?: number;
  /** In real milliseconds. Default 2000. */
  timeout?: number;
  signal?: AbortSignal;
}

const DEFAULT_TIMEOUT = 2000;
const MAX_TIMEOUT = 2 ** 31 - 1;
const POLL_INTERVAL = 10;

/** See `Recording.waitFor`. A mistake in the arguments throws at once, awaited or not. */
export function waitFor<Item>(
  recorder: Recorder<Item>,
  query: unknown,
  options?: WaitOptions,
): Promise<Item[]> {
  checkOptions('waitFor', options, ['count', 'timeout', 'signal']);
  const { count = 1, timeout = DEFAULT_TIMEOUT, signal } = options ?? {};
  checkWholeNumber('waitFor', 'count', count, 1);
  if (typeof timeout !== 'number' || !(timeout >= 0)) {
    throw new TypeError(
      `waitFor: timeout must be milliseconds, 0 or more, not ${kindOf(timeout)}.`,
    );
  }
  const criterion: Criterion<Item> =
    query === undefined ? ANYTHING : criterionOf(recorder.kind, query);
  const callSite = new Error();
  Error.captureStackTrace(callSite, waitFor);

  let matches: Item[] = [];
  let judged = { items: [] as readonly Item[], count: 0 };
  /** Judges only the items that are new since the last call. */
  function hasEnough(): boolean {
    const items = recorder.items();
    if (items !== judged.items) [matches, judged] = [[], { items, count: 0 }];
    for (; judged.count < items.length; judged.count++) {
      const item = items[judged.count] as Item;
      if (criterion.matches(item)) matches.push(item);
    }
    return matches.length >= count;
  }

  function timedOut(): Error {
    const report = new Report(recorder);
    const error = new Error(
      report.finish([
        `waitFor timed out after ${timeout} ms.`,
        ...explainTooFew(report, criterion, matches.length, count),
      ]),
    );
    error.stack = `Error: ${error.message}\n${callSite.stack?.replace(/^.*\n/, '')}`;
    return error;
  }

  return waitUntil(recorder, hasEnough, { timeout, signal, timedOut }).then(() => {
    accountFor(matches);
    return matches;
  });
}

async function waitUntil<Item>(
  recorder: Recorder<Item>,
  isDone: () => boolean,
  { timeout, signal, timedOut }: { timeout: number; signal?: AbortSignal; timedOut(): Error },
): Promise<void> {
  signal?.throwIfAborted();
  const { poll, refresh } = recorder.options;
  if (!poll && isDone()) return;

  // The query runs here, woken by a promise, and so never inside the application's log call.
  let wake = (): void => {};
  let isLate = false;
  let ticks = 0;
  const stopWatching = poll || refresh ? undefined : recorder.watch(() => wake());
  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  const deadline = realTimers.setTimeout(
    () => {
      isLate = true;
      wake();
    },
    Math.min(timeout, MAX_TIMEOUT),
  );
  const ticker = realTimers.setInterval(() => {
    releaseFakeImmediates();
    if (!stopWatching && ++ticks % POLL_INTERVAL === 0) wake();
  }, 1);

  try {
    for (;;) {
      if (poll) await poll();
      if (isDone()) return;
      signal?.throwIfAborted();
      if (isLate) throw timedOut();
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  } finally {
    stopWatching?.();
    signal?.removeEventListener('abort', onAbort);
    realTimers.clearTimeout(deadline);
    realTimers.clearInterval(ticker);
  }
}
