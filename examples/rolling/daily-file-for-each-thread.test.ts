// Give each thread a daily file, by a mapping from thread to file and with a default one.
import { useConfig } from 'logwitness';
import { mountLogDir, useClock } from 'logwitness/files';
import { type AppenderConfig, getLogger, logging, withThread } from 'logwitness/logging';
import { expect, test } from 'vitest';

const daily = (name: string): AppenderConfig => ({
  type: 'rollingFile',
  filePattern: `logs/${name}-%d{yyyy-MM-dd}.log`,
  policies: { time: true },
  layout: '[%t] %m%n',
});

test('mapped threads have their own files, and the others share one', async () => {
  const clock = useClock({ now: '2026-03-01T12:00:00Z' });
  const dir = mountLogDir('logs');
  useConfig(logging, {
    appenders: {
      imports: daily('imports'),
      other: daily('other'),
      byThread: {
        type: 'routing',
        by: 'thread',
        routes: { importer: 'imports' },
        default: 'other',
      },
    },
    root: { level: 'info', appenders: ['byThread'] },
  });
  const log = getLogger('shop');

  withThread('importer', () => log.info('40 rows'));
  withThread('mailer', () => log.info('3 mails'));
  await clock.advance('1d');
  withThread('importer', () => log.info('12 rows'));

  await dir.settle();
  expect(dir).toHaveLogFiles({
    'imports-2026-03-01.log': ['[importer] 40 rows'],
    'imports-2026-03-02.log': ['[importer] 12 rows'],
    'other-2026-03-01.log': ['[mailer] 3 mails'],
  });
});
