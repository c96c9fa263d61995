// Give each logger a file of its own, made on first use.
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('only the loggers that log get a file', async () => {
  const dir = mountLogDir('logs');
  useConfig(logging, {
    appenders: {
      byLogger: {
        type: 'routing',
        by: 'logger',
        default: { type: 'file', fileName: 'logs/${route:key}.log' },
      },
    },
    root: { level: 'info', appenders: ['byLogger'] },
  });

  getLogger('shop.cart').info('item added');
  getLogger('shop.checkout').info('order placed');
  getLogger('shop.search').debug('below the level');

  await dir.settle();
  expect(dir).toHaveLogFiles({
    'shop.cart.log': ['item added'],
    'shop.checkout.log': ['order placed'],
  });
});
