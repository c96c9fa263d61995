import { undoable } from '../../scope/closing.ts';
import type { Undo } from '../../scope/scope.ts';
import { COPIES } from '../libraries.ts';
import { trackModules } from '../modules.ts';
import { gateNewLoggers } from '../pino/gates.ts';
import { pinoOfModule } from '../pino/internals.ts';
import { traceBunyanChildren } from './bunyan.ts';
import { wrapConsoles } from './console.ts';

// What must be in place before the application loads. Every test file pays for this folder, so it
// imports no source.

/** Loads no logger, and records nothing. */
export function prepareSources(): Undo {
  return undoable((keep) => {
    keep(trackModules());
    keep(COPIES.pino.patchEach((copy) => gateNewLoggers(pinoOfModule(copy))));
    keep(traceBunyanChildren());
    keep(wrapConsoles());
  });
}
