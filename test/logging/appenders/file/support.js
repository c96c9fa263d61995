import { join } from 'node:path';
import { mountLogDir, tempLogDir, useClock } from 'logwitness/files';
import { contextWith, only } from '../../support/context.js';

export const FOLDERS = [
  ['the mount', mountLogDir],
  ['a real disk', tempLogDir],
];

/**
 * A clock, a folder, and a context whose one appender writes there. `fileName`, `filePattern` and
 * `basePath` are names in that folder.
 */
export async function writing(options, { open = mountLogDir, files, now, timeZone } = {}) {
  const clock = useClock({ now: now ?? '2024-03-05T10:00:00Z', timeZone });
  const dir = open({ files });
  const { context, reports, log } = await contextWith();
  const configure = (changes) => context.configure(only(inside(dir, { ...options, ...changes })));
  await configure();
  return {
    clock,
    dir,
    context,
    reports,
    configure,
    appender: () => context.getAppender('out'),
    log(...messages) {
      for (const message of messages) log.info(message);
    },
    async restart(changes) {
      await context.shutdown();
      await configure(changes);
    },
    /** Each file's lines, once everything is written. */
    async files() {
      await context.flush();
      await dir.settle();
      return dir.files;
    },
  };
}

export function inside(dir, options) {
  const placed = { type: options.filePattern ? 'rollingFile' : 'file', ...options };
  for (const key of ['fileName', 'filePattern']) {
    if (options[key]) placed[key] = join(dir.path, options[key]);
  }
  if (options.strategy?.delete) {
    const based = (rule) =>
      rule.basePath ? { ...rule, basePath: join(dir.path, rule.basePath) } : rule;
    placed.strategy = { ...options.strategy, delete: [options.strategy.delete].flat().map(based) };
  }
  return placed;
}

/** Rolls before each event but the first. */
export const eachEvent = (filePattern, strategy) => ({
  fileName: 'app.log',
  filePattern,
  policies: { size: 0 },
  strategy,
});

export const daily = (filePattern = 'app-%d.log', strategy = undefined) => ({
  fileName: 'app.log',
  filePattern,
  policies: { time: true },
  strategy,
});
