// Assert how often, and in what order, events were logged.
import { captureLogs } from 'logwitness';
import { pino } from 'pino';
import { expect, test } from 'vitest';

const logger = pino({ level: 'silent' });

test('an upload is tried three times before it is given up', () => {
  const logs = captureLogs(logger);

  for (const attempt of [1, 2, 3]) logger.warn({ attempt }, 'upload failed');
  logger.error('giving up');

  expect(logs).toHaveLoggedTimes(3, 'upload failed');
  expect(logs).toHaveLoggedInOrder([{ fields: { attempt: 3 } }, { level: 'error' }]);
  expect(logs).not.toHaveLogged({ minLevel: 'fatal' });
});
