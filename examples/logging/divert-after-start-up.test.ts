// Divert logging after start-up: earlier loggers follow, and no event meets an unstarted appender.
import { captureAppender, createLoggingContext } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('events go to the old appender until the new one has started', async () => {
  const logging = createLoggingContext();
  const early = captureAppender();
  await logging.configure({ appenders: { early }, root: { level: 'info', appenders: ['early'] } });
  const log = logging.getLogger('app');

  const sent: string[] = [];
  const diverted = logging.configure({
    appenders: {
      remote: {
        start: async () => void sent.push(await Promise.resolve('connected')),
        append: (event) => sent.push(event.message),
      },
    },
    root: { level: 'info', appenders: ['remote'] },
  });
  log.info('while connecting');
  await diverted;
  log.info('once connected');

  expect(early).toHaveLoggedExactly(['while connecting']);
  expect(sent).toEqual(['connected', 'once connected']);
});
