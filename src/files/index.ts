import { followContexts } from '../scope/scope.ts';

export { type Clock, type ClockOptions, useClock } from './clock/clock.ts';
export type { FileChange } from './history.ts';
export type { LogDir } from './log-dir.ts';
export { type MountedLogDir, mountLogDir } from './mount/mount.ts';
export type { LogDirOptions } from './seeds.ts';
export { tempLogDir } from './temp.ts';

followContexts();
