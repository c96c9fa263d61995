import { useClock } from 'logwitness/files';
import { startHttpReceiver, startSmtpReceiver, startSyslogReceiver } from 'logwitness/receivers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { at, mailTo, rawServer, sending } from './support.js';

function fake() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

describe.each([
  ['useClock', () => useClock({ now: '2001-01-01T00:00:00Z' })],
  ["Vitest's fake timers", fake],
])('under %s', (_, freeze) => {
  test('flush and shutdown deliver through every appender', async () => {
    const http = await startHttpReceiver();
    const smtp = await startSmtpReceiver({ tls: true });
    const tls = await startSyslogReceiver({ transport: 'tls' });
    const udp = await startSyslogReceiver();
    const appenders = {
      http: { type: 'http', url: http.url, layout: '%m' },
      smtp: mailTo(smtp, { tls: { ca: smtp.ca } }),
      tls: { type: 'syslog', ...at(tls), tls: { ca: tls.ca } },
      udp: { type: 'syslog', ...at(udp), protocol: 'udp' },
    };
    freeze();
    const root = { appenders: Object.keys(appenders) };
    const { context, log, reports } = await sending(undefined, { appenders, root });

    log.error('one');
    await context.flush();
    expect(smtp).toHaveReceivedTimes(1);
    log.error('two');
    await context.shutdown();

    for (const server of [http, smtp, tls, udp]) await server.waitFor(undefined, { count: 2 });
    expect(reports).toEqual([]);
  });

  test('shutdown gives up on a silent server', async () => {
    const server = await rawServer();
    freeze();
    const { context, log, reports } = await sending(mailTo(server, { flushTimeoutMillis: 50 }));

    log.error('boom');
    await context.shutdown();

    expect(reports.at(-1)).toContain('it dropped 1 event');
  });
});

test('a day that passes on the clock does not time a mail out', async () => {
  const smtp = await startSmtpReceiver();
  const clock = useClock({ now: '2026-03-05T07:08:09Z' });
  const { context, log, reports } = await sending(mailTo(smtp));

  log.error('boom');
  for (let hour = 0; hour < 24; hour++) await clock.advance('1h');
  await context.flush();

  expect(smtp).toHaveReceivedExactly([{ headers: { date: 'Thu, 05 Mar 2026 07:08:09 +0000' } }]);
  expect(reports).toEqual([]);
});
