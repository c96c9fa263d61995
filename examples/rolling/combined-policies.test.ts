// Roll at start-up, by size, by a cron schedule and on demand, all with one appender.
import { useConfig } from 'logwitness';
import { mountLogDir, useClock } from 'logwitness/files';
import { getLogger, logging, type RollingFileAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('each policy starts a new file', async () => {
  const clock = useClock({ now: '2026-03-01T12:30:00Z' });
  const dir = mountLogDir('logs', { files: { 'app.log': 'the last run\n' } });
  useConfig(logging, {
    appenders: {
      file: {
        type: 'rollingFile',
        fileName: 'logs/app.log',
        filePattern: "logs/app-%d{HH'h'}-%i.log.gz",
        policies: { startup: true, size: '20 B', cron: '0 0 * * * ?' },
      },
    },
    root: { level: 'info', appenders: ['file'] },
  });
  const log = getLogger('shop');

  log.info('a line of more than twenty bytes');
  log.info('before the hour');
  await clock.advance('30m');
  log.info('before the call');
  await logging.getAppender<RollingFileAppender>('file').rollover();

  expect(dir).toHaveLogFiles({
    'app-12h-1.log.gz': ['the last run'],
    'app-12h-2.log.gz': ['a line of more than twenty bytes'],
    'app-12h-3.log.gz': ['before the hour'],
    'app-13h-1.log.gz': ['before the call'],
    'app.log': [],
  });
});
