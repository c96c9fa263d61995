// Send events to a socket or to syslog, over UDP, TCP and TLS, and outlast a restart.
import { captureLogs, useConfig } from 'logwitness';
import { type AppenderConfig, getLogger, logging } from 'logwitness/logging';
import { startSyslogReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';

const log = getLogger('shop');

function logTo(out: AppenderConfig): void {
  useConfig(logging, { appenders: { out }, root: { level: 'info', appenders: ['out'] } });
}

test('BSD syslog over UDP keeps a message on one line', async () => {
  const syslog = await startSyslogReceiver();
  const { host, port } = syslog;
  logTo({ type: 'syslog', host, port, protocol: 'udp', facility: 'user', newLineEscape: ' | ' });

  log.warn('first line\nsecond line');
  await syslog.waitFor();

  expect(syslog).toHaveReceivedExactly([
    { facility: 'user', severity: 'warning', message: 'first line | second line' },
  ]);
});

test('RFC 5424 over TLS carries the fields as structured data', async () => {
  const syslog = await startSyslogReceiver({ transport: 'tls' });
  const { host, port, ca } = syslog;
  logTo({ type: 'syslog', host, port, tls: { ca }, format: 'rfc5424', appName: 'shop' });

  log.error('payment failed', { orderId: 17 });
  await syslog.waitFor();

  expect(syslog).toHaveReceivedExactly([
    { appName: 'shop', severity: 'err', structuredData: { 'mdc@32473': { orderId: '17' } } },
  ]);
});

test('JSON lines over TCP wait while the server is down', async () => {
  const server = await startSyslogReceiver({ transport: 'tcp' });
  const { host, port } = server;
  const status = captureLogs(logging.status, { mute: true });
  logTo({ type: 'socket', host, port, layout: { type: 'json' }, reconnectionDelayMillis: 10 });

  await server.stop();
  log.info('order received');
  await status.waitFor('could not send');
  await server.restart();
  await server.logs.waitFor();

  expect(server.logs).toHaveLoggedExactly([{ level: 'info', message: 'order received' }]);
});
