// Assert on a named loglevel logger without changing its level.
import log from 'loglevel';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

const cacheLog = log.getLogger('cache');

test('a cache miss is logged', () => {
  const logs = captureLogs(log);

  cacheLog.info('miss for %s', 'user:7');

  expect(logs).toHaveLogged({ level: 'info', logger: 'cache', message: 'miss for user:7' });
});
