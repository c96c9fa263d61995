import { hostname } from 'node:os';
import fc from 'fast-check';
import { useClock } from 'logwitness/files';
import { startSyslogReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';
import { at, rawServer, recorded, sending } from './support.js';

async function wire(options, act) {
  const server = await rawServer();
  const { context, log } = await sending({ type: 'syslog', ...at(server), ...options });
  act(log);
  await context.shutdown();
  return server.bytes();
}

const WAYS = ['udp', 'tcp', 'tls'].flatMap((protocol) =>
  ['bsd', 'rfc5424'].map((format) => [protocol, format]),
);

test.each(WAYS)('over %s in %s, a line break adds no record', async (protocol, format) => {
  const syslog = await startSyslogReceiver({ transport: protocol });
  const tls = syslog.ca && { ca: syslog.ca };
  const { context, log, reports } = await sending({
    type: 'syslog',
    ...at(syslog),
    ...{ protocol, format, tls, facility: 'daemon' },
  });

  for (const end of ['\n', '\r\n', '\r', '\0']) log.warn(`hi${end}<11>more`, { v: `${end}<11>` });
  log.error('Größe 🚨');
  await context.shutdown();
  await syslog.waitFor('Größe');

  const warning = { facility: 'daemon', severity: 'warning', message: /^hi.+<11>more$/s };
  const error = { severity: 'err', hostname: hostname(), message: 'Größe 🚨' };
  expect(syslog).toHaveReceivedExactly([warning, warning, warning, warning, error]);
  expect([...reports, ...syslog.problems]).toEqual([]);
});

test.each([undefined, '#012'])(
  'a whole record after a break stays inside (%s)',
  async (standIn) => {
    const syslog = await startSyslogReceiver({ transport: 'tcp' });
    const { context, log } = await sending({
      type: 'syslog',
      ...at(syslog),
      newLineEscape: standIn,
    });

    log.info(`hi\n<11>Mar  5 07:08:09 ${hostname()} quoted`);
    await context.shutdown();
    await syslog.waitFor('quoted');

    expect(syslog).toHaveReceivedExactly([{ severity: 'info' }]);
  },
);

test('a datagram is what Log4j sent, and keeps its line breaks', async () => {
  useClock({ now: '2026-03-05T07:08:09.123Z' });
  const syslog = await startSyslogReceiver();
  const { log } = await sending({ type: 'syslog', ...at(syslog), protocol: 'UDP' });

  log.info('service started');
  log.info('one\ntwo');
  await syslog.waitFor('two');

  const { text } = recorded('syslog', 'BSD #1');
  expect(syslog).toHaveReceivedExactly([{ raw: text }, { message: 'one\ntwo' }]);
});

test("over TCP, BSD records are Log4j's with a line feed after each and none inside", async () => {
  useClock({ now: '2026-03-05T07:08:09.123Z' });
  const records = recorded('syslog', 'BSD default (no newLine)').text.split(/(?=<\d+>)/);

  const bytes = await wire({}, (log) => {
    log.info('service started');
    log.error('line one\nline two');
  });

  expect(String(bytes)).toBe(records.map((one) => `${one.replace('\n', '\\n')}\n`).join(''));
});

test('over TCP, RFC 5424 records are counted in bytes, unless newLine asks for lines', async () => {
  const act = (log) => log.info('é\n€');

  const counted = await wire({ format: 'RFC5424' }, act);
  const lined = await wire({ format: 'rfc5424', newLine: true, newLineEscape: '#012' }, act);

  const [, length, record] = /^(\d+) (<134>1 .* é\n€)$/.exec(counted);
  expect(Number(length)).toBe(Buffer.byteLength(record));
  expect(String(lined)).toMatch(/^<134>1 .* é#012€\n$/);
});

test('id names the element of the fields, unless mdcId does', async () => {
  const act = (log) => log.info('hi', { a: 1 });

  expect(String(await wire({ format: 'rfc5424', id: 'App' }, act))).toContain('[App@32473 a="1"]');
  expect(String(await wire({ format: 'rfc5424', id: 'App', mdcId: 'x' }, act))).toContain('[x@');
});

test('a layout of its own is framed too, and only once', async () => {
  const act = (log) => log.info('a\nb');
  const counted = { type: 'rfc5424', useTlsMessageFormat: true };

  expect(String(await wire({ layout: '<14>%m%n' }, act))).toBe('<14>a\\nb\n');
  expect(String(await wire({ layout: counted }, act))).toMatch(/^\d+ <134>1 .* a\nb$/);
});

test('what a charset lacks becomes a question mark, and never a line feed', async () => {
  const bytes = await wire({ charset: 'iso-8859-1' }, (log) => log.info('é\u010a🚨'));

  expect(bytes.toString('latin1')).toMatch(/ é\?\?\n$/);
});

test('any messages make exactly one line each', async () => {
  const unit = fc.constantFrom('\n', '\r', '\0', '\\', '<13>', ' ', 'é', '"', ']');
  const messages = fc.sample(fc.string({ unit }), { seed: 5, numRuns: 300 });

  const bytes = await wire({ format: 'rfc5424', newLine: true }, (log) => {
    for (const message of messages) log.info(message, { [message]: message, msgId: message });
  });

  const lines = String(bytes).split(/[\r\n\0]/);
  expect(lines.pop()).toBe('');
  expect(lines.map((line) => line.slice(0, 7))).toEqual(messages.map(() => '<134>1 '));
});
