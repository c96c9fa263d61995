import { OTLPLogExporter as JsonExporter } from '@opentelemetry/exporter-logs-otlp-http';
import { OTLPLogExporter as ProtobufExporter } from '@opentelemetry/exporter-logs-otlp-proto';
import { LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import log4js from 'log4js';
import { startHttpReceiver, startSmtpReceiver, startSyslogReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';
import winston from 'winston';
import LokiTransport from 'winston-loki';
import { Syslog } from 'winston-syslog';

const PATIENT = { timeout: 20_000 };
const STACK = 'Error: Größe\n    at charge (billing.js:42:11)';

test('@log4js-node/smtp mails an event, also as an attachment', async () => {
  const smtp = await startSmtpReceiver();
  const appender = {
    type: '@log4js-node/smtp',
    SMTP: { host: smtp.host, port: smtp.port },
    sender: 'app@example.test',
    recipients: 'ops@example.test',
  };
  log4js.configure({
    appenders: { body: appender, file: { ...appender, attachment: { enable: true } } },
    categories: { default: { appenders: ['body', 'file'], level: 'error' } },
  });
  log4js.getLogger('billing').error('Größe');
  await smtp.waitFor('Größe', { ...PATIENT, count: 2 });
  await new Promise((resolve) => log4js.shutdown(resolve));
  expect(smtp).toHaveReceivedExactly(
    [
      { text: /\[ERROR\] billing - Größe$/ },
      { attachments: [{ filename: 'default.log', content: /Größe/ }] },
    ],
    { anyOrder: true },
  );
});

test.for([{}, { batch: true, batchCount: 2 }])(
  "winston's Http transport ships with %o",
  async (options) => {
    const http = await startHttpReceiver();
    const transport = new winston.transports.Http({ host: http.host, port: http.port, ...options });
    winston
      .createLogger({ transports: [transport] })
      .info('started')
      .error(STACK, { orderId: 17 });
    await http.logs.waitFor({}, { ...PATIENT, count: 2 });
    expect(http.logs).toHaveLoggedExactly(
      ['started', { level: 'error', message: STACK, fields: { orderId: 17 } }],
      { anyOrder: true },
    );
  },
);

test.for([
  ['udp', { protocol: 'udp4' }],
  ['tcp', { protocol: 'tcp4' }],
  ['tcp', { protocol: 'tcp4', type: '5424', eol: '\n' }],
  ['tls', { protocol: 'tls4', type: '5424' }],
])('winston-syslog sends over %s with %o', async ([transport, options]) => {
  const syslog = await startSyslogReceiver({ transport });
  const { host, port, ca } = syslog;
  const sender = new Syslog({
    host,
    port,
    app_name: 'billing',
    protocolOptions: { ca },
    ...options,
  });
  const format = winston.format.printf(({ message }) => message);
  const logger = winston.createLogger({
    levels: winston.config.syslog.levels,
    format,
    transports: [sender],
  });
  logger.info('started').error(STACK);
  await syslog.waitFor({ message: STACK }, PATIENT);
  await syslog.settle();
  sender.socket.removeAllListeners('close'); // Else it reconnects for ever, even once closed.
  logger.close();
  expect(syslog).toHaveReceivedExactly(
    [
      { facility: 'local0', severity: 'info', appName: 'billing', message: 'started' },
      { severity: 'err', procId: String(process.pid), message: STACK },
    ],
    { anyOrder: true },
  );
});

test.for([true, false])('winston-loki ships with json: %s', async (json) => {
  const http = await startHttpReceiver();
  const options = {
    host: http.url,
    json,
    batching: false,
    gracefulShutdown: false,
    labels: { app: 'billing' },
  };
  const logger = winston.createLogger({ transports: [new LokiTransport(options)] });
  const message = `${STACK}${' again and again'.repeat(50)}`;
  logger.error(message, { orderId: 17 });
  await http.logs.waitFor(
    { level: 'error', message, fields: { app: 'billing', orderId: 17 } },
    PATIENT,
  );
  expect(http).toHaveReceivedExactly([{ headers: { 'content-type': json ? /json/ : /protobuf/ } }]);
});

function otlpLogger(Exporter, http, options) {
  const exporter = new Exporter({ url: `${http.url}/v1/logs`, ...options });
  const provider = new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter })] });
  return { logger: provider.getLogger('billing'), provider };
}

test.for([
  ['JSON', JsonExporter, 'none'],
  ['JSON', JsonExporter, 'gzip'],
  ['protobuf', ProtobufExporter, 'none'],
  ['protobuf', ProtobufExporter, 'gzip'],
])('the OTLP %s exporter ships: %$', async ([, Exporter, compression]) => {
  const http = await startHttpReceiver();
  const { logger, provider } = otlpLogger(Exporter, http, { compression });
  const fields = {
    zero: 0,
    no: false,
    empty: '',
    order: { items: [1, 2.5] },
    bytes: Buffer.of(1, 2),
  };
  const attributes = { ...fields, 'exception.type': 'TypeError', 'exception.message': 'no card' };
  logger.emit({ severityNumber: 18, body: STACK, attributes, timestamp: new Date(1772694489123) });
  await http.logs.waitFor({}, PATIENT);
  await provider.shutdown();
  expect(http.logs).toHaveLoggedExactly([
    {
      level: 'error',
      logger: 'billing',
      message: STACK,
      fields,
      error: { name: 'TypeError', message: 'no card' },
    },
  ]);
  expect(http.logs.all[0].time).toBe(1772694489123);
});

test('the OTLP exporter is seen to retry', async () => {
  const http = await startHttpReceiver();
  http.replyWith({ status: 503, headers: { 'retry-after': '0' } });
  const { logger, provider } = otlpLogger(ProtobufExporter, http);
  logger.emit({ body: 'once' });
  await http.logs.waitFor('once', PATIENT);
  await provider.shutdown();
  expect(http).toHaveReceivedExactly([{ status: 503 }, { status: 200 }]);
  expect(http.logs).toHaveLoggedTimes(1);
});
