// Check that winston ships events to a collector that asks for a client certificate.
import { Agent } from 'node:https';
import { startHttpReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';
import winston from 'winston';

test('an event arrives over mutual TLS', async () => {
  const https = await startHttpReceiver({ tls: { requireClientCert: true } });
  const agent = new Agent({ ca: https.ca, ...https.clientCert });
  const transport = new winston.transports.Http({
    host: https.host,
    port: https.port,
    ssl: true,
    agent,
  });

  winston.createLogger({ transports: [transport] }).error('payment failed');

  await https.logs.waitFor({ level: 'error', message: 'payment failed' });
  expect(https.problems).toEqual([]);
});
