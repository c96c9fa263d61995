// Ask which file is being written, also right after a rollover.
import { resolve } from 'node:path';
import { useConfig } from 'logwitness';
import { mountLogDir, useClock } from 'logwitness/files';
import { getLogger, logging, type RollingFileAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('currentFile follows each rollover', async () => {
  const clock = useClock({ now: '2026-03-01T12:00:00Z' });
  mountLogDir('logs');
  useConfig(logging, {
    appenders: {
      file: { type: 'rollingFile', filePattern: 'logs/app-%d-%i.log', policies: { time: true } },
    },
    root: { level: 'info', appenders: ['file'] },
  });
  const file = logging.getAppender<RollingFileAppender>('file');

  getLogger().info('day one');
  expect(file.currentFile).toBe(resolve('logs/app-2026-03-01-1.log'));

  await file.rollover();
  expect(file.currentFile).toBe(resolve('logs/app-2026-03-01-2.log'));

  await clock.advance('1d');
  getLogger().info('day two');
  expect(file.currentFile).toBe(resolve('logs/app-2026-03-02-1.log'));
});
