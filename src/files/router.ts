import { sharedState } from '../common/shared-state.ts';
import { once } from '../scope/closing.ts';
import type { Undo } from '../scope/scope.ts';
import { begin } from './activity.ts';
import { type Call, callOf } from './calls.ts';
import { type FsFunction, prepareFiles, switchboard } from './prepare.ts';

/** A part of the file system whose calls a log folder takes. */
export interface Site {
  /** A virtual site is asked first, since it may lie inside a real one. */
  isVirtual: boolean;
  owns(call: Call): boolean;
  handle(call: Call): unknown;
}

const state = sharedState('fileSites', () => ({ sites: [] as Site[] }));

/** Sends a site its calls until the undo. Without a set-up entry, this is what wraps `fs`. */
export function attach(site: Site): Undo {
  const unprepare = prepareFiles();
  state.sites = site.isVirtual ? [site, ...state.sites] : [...state.sites, site];
  switchboard().route = route;
  return once(() => {
    state.sites = state.sites.filter((other) => other !== site);
    if (state.sites.length === 0) switchboard().route = undefined;
    unprepare();
  });
}

/** Whether a set-up entry wrapped `fs`, and so did it before the application loaded. */
export function isPrepared(): boolean {
  return switchboard().owners > state.sites.length;
}

/** Runs synchronous calls of `fs` on the real disk, unseen by any folder. */
export function onRealDisk<Result>(run: () => Result): Result {
  const board = switchboard();
  const { route: current } = board;
  board.route = undefined;
  try {
    return run();
  } finally {
    board.route = current;
  }
}

/** Makes the real call, counts it as pending until it ends, and reports its result if it succeeds. */
export function observe(
  { name, style, original, args }: Pick<Call, keyof FsFunction | 'args'>,
  folder?: string,
  succeeded?: (result: unknown) => void,
): unknown {
  const callback = args.at(-1);
  if (style === 'sync' || (style === 'callback' && typeof callback !== 'function')) {
    const result = original(...args);
    succeeded?.(result);
    return result;
  }
  const end = begin({ name, folder });
  try {
    if (style === 'promise') {
      return (original(...args) as Promise<unknown>).finally(end).then((result) => {
        succeeded?.(result);
        return result;
      });
    }
    return original(...args.slice(0, -1), function (this: unknown, ...results: unknown[]) {
      end();
      if (!results[0]) succeeded?.(results[1]);
      return Reflect.apply(callback as () => unknown, this, results);
    });
  } catch (error) {
    end();
    throw error;
  }
}

function route(fn: FsFunction, args: unknown[]): unknown {
  const call = callOf(fn, args);
  for (const site of state.sites) if (site.owns(call)) return site.handle(call);
  // A rotator may wait for a path elsewhere. A descriptor may be a pipe, which never ends.
  return typeof call.target === 'string' ? observe(call) : fn.original(...args);
}
