// Assert on a LogTape category, and give LogTape other sinks for a while.
import * as logtape from '@logtape/logtape';
import { captureLogs, withConfig } from 'logwitness';
import { expect, test } from 'vitest';

const logger = logtape.getLogger(['shop', 'cart']);

test('a library logs even though nobody has configured LogTape', () => {
  const logs = captureLogs(logtape.getLogger('shop'));

  logger.debug('added {item}', { item: 'tea' });

  expect(logs).toHaveLogged({ logger: 'shop.cart', message: 'added tea', fields: { item: 'tea' } });
});

test('only errors reach the alert sink', async () => {
  const alerts: logtape.LogRecord[] = [];
  const config: logtape.Config<'alert', never> = {
    sinks: { alert: (record) => void alerts.push(record) },
    loggers: [{ category: 'shop', sinks: ['alert'], lowestLevel: 'error' }],
  };

  await withConfig(logtape, config, () => {
    logger.info('checking out');
    logger.error('payment failed');
  });

  expect(alerts).toMatchObject([{ message: ['payment failed'] }]);
});
