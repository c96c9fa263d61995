import { isMainThread } from 'node:worker_threads';

// Under node:test the set-up files come by `--import`. The worker threads and child processes that
// an application starts inherit that flag, and so run them too, although they have no tests.

/** Whether this is a worker thread of the application's, such as a pino transport. */
export function isApplicationThread(): boolean {
  return !isMainThread && isPreloading() && !('__vitest_worker__' in globalThis);
}

/** Whether this may be a child process of the application's. Ask only while no test has begun. */
export function mayBeApplicationProcess(): boolean {
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return isPreloading() && !moduleLoadList.includes('NativeModule test');
}

function isPreloading(): boolean {
  return [...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((flags) =>
    /(^|\s)--import\b/.test(flags),
  );
}
