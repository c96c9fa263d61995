// Ship events over HTTP with headers of their own, and notice refusals and time-outs.
import { captureLogs, useConfig } from 'logwitness';
import { getLogger, logging, withContext } from 'logwitness/logging';
import { startHttpReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';

const log = getLogger('shop');

async function shipToReceiver(more: { readTimeoutMillis?: number; ignoreExceptions?: boolean }) {
  const http = await startHttpReceiver();
  const headers = { 'X-Api-Key': 'test-key', 'X-Tenant': '$${ctx:tenant:-none}' };
  useConfig(logging, {
    appenders: {
      http: { type: 'http', url: http.url, layout: { type: 'json' }, headers, ...more },
    },
    root: { level: 'info', appenders: ['http'] },
  });
  return http;
}

test("a request has the layout's content type, a fixed header and one for its event", async () => {
  const http = await shipToReceiver({});

  withContext({ tenant: 'acme' }, () => log.warn('stock is low'));
  await logging.flush();

  expect(http).toHaveReceived({
    headers: { 'content-type': /^application\/json/, 'x-api-key': 'test-key', 'x-tenant': 'acme' },
  });
  expect(http.logs).toHaveLoggedExactly([{ level: 'warn', message: 'stock is low' }]);
});

test('a refusal goes to the status channel', async () => {
  const http = await shipToReceiver({});
  const status = captureLogs(logging.status, { mute: true });
  http.replyWith(503);

  log.info('order received');
  await logging.flush();

  expect(status).toHaveLoggedExactly(['503 Service Unavailable', 'it dropped 1 event']);
});

test('a time-out rejects the flush, if exceptions are not ignored', async () => {
  const http = await shipToReceiver({ readTimeoutMillis: 50, ignoreExceptions: false });
  captureLogs(logging.status, { mute: true });
  http.delayNext(60_000);

  log.info('order received');

  await expect(logging.flush()).rejects.toThrow('no answer for 50 ms');
});
