import { type Capture, captureLogs } from 'logwitness';
import { getLogger, type Logger } from 'logwitness/logging';
import { test as base, expect } from 'vitest';

const test = base.extend<{ log: Logger; logs: Capture }>({
  log: ({ task }, use) => use(getLogger(`tests.${task.name}`)),
  logs: ({ log }, use) => use(captureLogs(log)),
});

test.concurrent('placing', ({ log, logs }) => {
  log.info('order 17 placed');
  expect(logs).toHaveLoggedExactly(['placed']);
});

test.concurrent('refunding', ({ log, logs }) => {
  log.warn('order 18 refunded');
  expect(logs).toHaveLoggedExactly(['refunded']);
});
