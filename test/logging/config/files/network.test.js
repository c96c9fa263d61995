import { parseConfig, withContext } from 'logwitness/logging';
import { startHttpReceiver, startSmtpReceiver, startSyslogReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';
import { contextWith } from '../../support/context.js';
import { inFolder, xmlWith } from './support.js';

test('SMTP mails an error with the events before it', async () => {
  const smtp = await startSmtpReceiver();
  const { log } = await contextWith(
    parseConfig(
      xmlWith(`<SMTP name="out" smtpHost="${smtp.host}" smtpPort="${smtp.port}" subject="[%p] %m"
        from="app@example.test" to="a@example.test, b@example.test"><PatternLayout pattern="%m%n"/></SMTP>`),
      'xml',
    ),
  );
  log.info('before');
  log.error('failed');
  await smtp.waitFor({}, { timeout: 20_000 });
  expect(smtp).toHaveReceivedExactly([
    { to: ['a@example.test', 'b@example.test'], subject: '[ERROR] failed', text: 'before\nfailed' },
  ]);
});

test('Http sends its headers over TLS, trusting a store', async () => {
  const http = await startHttpReceiver({ tls: true });
  inFolder({ 'ca.pem': http.ca });
  const yaml = `Configuration:
    Appenders:
      Http:
        name: out
        url: ${http.url}
        Property: [{ name: X-Tenant, value: "$\${ctx:tenant}" }]
        JsonLayout: { compact: yes }
        SSL:
          TrustStore: { location: ca.pem, type: PEM }
    Loggers:
      Root: { level: info, AppenderRef: { ref: out } }`;
  const { context, log } = await contextWith(parseConfig(yaml, 'yaml'));
  withContext({ tenant: 'acme' }, () => log.info('shipped'));
  await context.flush();
  expect(http).toHaveReceivedExactly([
    { headers: { 'x-tenant': 'acme' }, json: { message: 'shipped' } },
  ]);
});

test('Syslog and Socket reach a server', async () => {
  const syslog = await startSyslogReceiver({ transport: 'tls' });
  inFolder({ 'ca.pem': syslog.ca });
  const connection = (id) => `
    appender.${id}.type = ${id}
    appender.${id}.name = ${id}
    appender.${id}.host = ${syslog.host}
    appender.${id}.port = ${syslog.port}
    appender.${id}.ssl.type = Ssl
    appender.${id}.ssl.trust.type = TrustStore
    appender.${id}.ssl.trust.location = ca.pem`;
  const text = `${connection('Syslog')}
    appender.Syslog.format = RFC5424
    appender.Syslog.appName = shop
    appender.Syslog.fields.type = LoggerFields
    appender.Syslog.fields.logger.type = KeyValuePair
    appender.Syslog.fields.logger.key = logger
    appender.Syslog.fields.logger.value = %c
    ${connection('Socket')}
    appender.Socket.layout.type = PatternLayout
    appender.Socket.layout.pattern = plain %m%n
    rootLogger = info, Syslog, Socket`;
  const { log } = await contextWith(parseConfig(text, 'properties'));
  log.warn('low stock');
  await syslog.waitFor({}, { count: 2, timeout: 20_000 });
  expect(syslog).toHaveReceivedExactly(
    [
      { appName: 'shop', message: 'low stock', raw: /logger="app"/ },
      { message: 'plain low stock' },
    ],
    { anyOrder: true },
  );
});
