// Assert on what a pino logger and its children log.
import { captureLogs } from 'logwitness';
import { pino } from 'pino';
import { expect, test } from 'vitest';

const logger = pino({ name: 'checkout', level: 'silent', redact: ['card'] });
const payments = logger.child({ part: 'payments' });

test('a declined card is logged without its number', () => {
  const logs = captureLogs(logger);

  payments.warn({ orderId: 41, card: '4242-4242', err: new RangeError('expired') }, 'declined');

  expect(logs).toHaveLogged({
    level: 'warn',
    message: 'declined',
    fields: { part: 'payments', orderId: 41 },
    error: RangeError,
  });
  expect(logs).not.toLeak('4242-4242');
});
