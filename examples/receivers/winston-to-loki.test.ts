// Check what winston ships to Loki, and that no secret leaves with it.
import { startHttpReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';
import winston from 'winston';
import LokiTransport from 'winston-loki';

test('a warning reaches Loki with its label, and without the password', async () => {
  const loki = await startHttpReceiver();
  const redact = winston.format((info) => ({ ...info, password: undefined }));
  const logger = winston.createLogger({
    format: redact(),
    transports: [new LokiTransport({ host: loki.url, labels: { app: 'shop' }, batching: false })],
  });

  logger.warn('login refused', { user: 'ann', password: 'hunter2' });

  await loki.logs.waitFor({ level: 'warn', fields: { app: 'shop', user: 'ann' } });
  expect(loki).toHaveReceived({ path: '/loki/api/v1/push' });
  expect(loki).not.toLeak('hunter2');
});
