import { forwardLogs, watchAllTests } from 'logwitness';
import { captureAppender, createLoggingContext, withContext } from 'logwitness/logging';
import pino from 'pino';
import { expect, test, vi } from 'vitest';

watchAllTests({ quiet: true, failOn: 'error' });

const context = createLoggingContext();
const audit = captureAppender();
await context.configure({
  appenders: {
    audit,
    queue: { type: 'async', appenders: ['audit'] },
    screen: { type: 'console' },
  },
  root: { level: 'info', appenders: ['screen'] },
  loggers: { audit: { additivity: false, appenders: ['queue'] } },
});

test('a quiet run holds console output back', () => {
  const write = vi.spyOn(process.stdout, 'write');
  context.getLogger('web').info('held back');
  const calls = [...write.mock.calls];
  write.mockRestore();
  expect(calls).toEqual([]);
});

test('a capture appender still gets its events, and an assertion on it accounts for them', async () => {
  context.getLogger('audit').error('expected');
  await context.flush();
  expect(audit).toHaveLoggedExactly(['expected']);
});

test.fails('an error that no assertion accounts for fails its test', () => {
  context.getLogger('web').error('unexpected');
});

async function forwardTwoErrors() {
  const logger = pino({ name: 'audit' }, { write() {} });
  forwardLogs(logger, { to: context });
  withContext({ user: 'ann' }, () => {
    logger.error('first');
    logger.error('second');
  });
  await context.flush();
}

test('an assertion on a forwarded event with a context map accounts for the original', async () => {
  await forwardTwoErrors();
  expect(audit).toHaveLoggedTimes(2, { fields: { user: 'ann' } });
});

test.fails('but not for another one', async () => {
  await forwardTwoErrors();
  expect(audit).toHaveLogged('first');
});
