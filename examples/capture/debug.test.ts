// Assert on a debug namespace without setting DEBUG.
import createDebug from 'debug';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

const debug = createDebug('shop:http');

test('a retry is traced', () => {
  const logs = captureLogs();

  debug('retrying %s, attempt %d', '/orders', 2);

  expect(logs).toHaveLogged({ logger: 'shop:http', message: 'retrying /orders, attempt 2' });
});
