// List the appenders and loggers, also appenders that no logger uses.
import { createLoggingContext } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('the context lists what is configured and what has been asked for', async () => {
  const logging = createLoggingContext();
  await logging.configure({
    appenders: { screen: { type: 'console' }, spare: { type: 'capture' } },
    root: { level: 'warn', appenders: ['screen'] },
    loggers: { shop: 'debug' },
  });
  logging.getLogger('shop.cart');

  expect(Object.keys(logging.appenders)).toEqual(['screen', 'spare']);
  expect(logging.loggers).toMatchObject({
    '': { level: 'warn', appenders: ['screen'] },
    shop: { level: 'debug', ownLevel: 'debug' },
    'shop.cart': { level: 'debug', ownLevel: undefined },
  });
});
