const { createLoggingContext } = require('logwitness/logging');
const receivers = require('logwitness/receivers');

const at = ({ host, port }) => ({ host, port });

test('every appender delivers', async () => {
  jest.useFakeTimers();
  const http = await receivers.startHttpReceiver({ tls: true });
  const smtp = await receivers.startSmtpReceiver({ tls: true });
  const tls = await receivers.startSyslogReceiver({ transport: 'tls' });
  const udp = await receivers.startSyslogReceiver();
  const appenders = {
    http: { type: 'http', url: http.url, layout: '%m', tls: { ca: Buffer.from(http.ca) } },
    smtp: { type: 'smtp', ...at(smtp), to: 'ops@example.test', tls: { ca: smtp.ca } },
    tls: { type: 'syslog', ...at(tls), tls: { ca: tls.ca } },
    udp: { type: 'syslog', ...at(udp), protocol: 'udp' },
  };
  const reports = [];
  const context = createLoggingContext({ onStatus: ({ message }) => reports.push(message) });
  await context.configure({ appenders, root: { appenders: Object.keys(appenders) } });

  context.getLogger('app').error('boom');
  await context.shutdown();

  expect(reports).toEqual([]);
  expect(smtp).toHaveReceivedExactly([{ html: /boom/ }]);
  expect(http).toHaveReceivedExactly([{ text: 'boom' }]);
  await Promise.all([tls.waitFor('boom'), udp.waitFor('boom')]);
});
