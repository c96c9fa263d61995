// Fails on purpose, to show a report: the order is 41, and the test expects 42.
import { captureLogs } from 'logwitness';
import { pino } from 'pino';
import { expect, test } from 'vitest';

const logger = pino({ name: 'checkout', level: 'silent' });

function checkOut(orderId: number): void {
  logger.info({ orderId }, 'order received');
  logger.debug({ orderId, gateway: 'primary' }, 'charging card');
  logger.warn({ orderId, reason: 'expired' }, 'card declined');
}

test('a declined card is logged with its order', () => {
  const logs = captureLogs(logger);
  checkOut(41);
  expect(logs).toHaveLogged({ level: 'warn', message: 'card declined', fields: { orderId: 42 } });
});
