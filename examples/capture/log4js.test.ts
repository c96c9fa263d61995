// Assert on every log4js category at once.
import log4js from 'log4js';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

test('a lost connection is logged by the database category', () => {
  const logs = captureLogs(log4js);

  log4js.getLogger('shop.db').error('lost %s', 'replica', new Error('ECONNRESET'));

  expect(logs).toHaveLogged({ logger: 'shop.db', message: 'lost replica', error: /ECONNRESET/ });
});
