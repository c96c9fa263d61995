import { syncBuiltinESMExports } from 'node:module';
import { undoable } from '../scope/closing.ts';
import { patchProperty } from '../scope/patches.ts';

type Faked = { methodName: string; original: unknown }[];

/**
 * Makes named imports of Node's modules follow our patches. A runner's fake timers are left out,
 * apart from `except`: the runner would not take them back out of those imports.
 */
export function syncEsmExports(except: readonly string[] = []): void {
  const { clock } = globalThis.setTimeout as { clock?: Record<string, Faked | undefined> };
  const refake = undoable((keep) => {
    const unfake = (target: object, faked: Faked = []): void => {
      for (const { methodName, original: value } of faked) {
        if (except.includes(methodName)) continue;
        keep(patchProperty(target, methodName, () => ({ value, writable: true })));
      }
    };
    if (!clock) return;
    unfake(require('node:timers'), clock.timersModuleMethods);
    unfake(require('node:timers/promises'), clock.timersPromisesModuleMethods);
  });
  syncBuiltinESMExports();
  refake();
}
