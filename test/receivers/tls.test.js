import { startHttpReceiver, startSmtpReceiver, startSyslogReceiver } from 'logwitness/receivers';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { post, reasonsOf, sendMail, sendTcp } from './support.js';

afterEach(() => vi.useRealTimers());

const PROTOCOLS = {
  'SMTP with STARTTLS': {
    start: (tls) => startSmtpReceiver({ tls }),
    send: (smtp, tls) => sendMail(smtp, {}, { tls }),
  },
  'SMTP with implicit TLS': {
    start: (tls) => startSmtpReceiver({ tls: { ...tls, implicit: true } }),
    send: (smtp, tls) => sendMail(smtp, {}, { secure: true, tls }),
  },
  HTTPS: {
    start: (tls) => startHttpReceiver({ tls }),
    send: (http, tls) => post(http, 'hello', tls),
  },
  syslog: {
    start: (tls) => startSyslogReceiver({ tls }),
    send: (syslog, tls) => sendTcp(syslog, '<14>hello\n', tls),
  },
};

describe.for(Object.keys(PROTOCOLS))('%s', (name) => {
  const { start, send } = PROTOCOLS[name];
  async function problemsAfter(receiver, tls) {
    await send(receiver, tls).catch(() => {});
    await receiver.settle();
    expect(receiver).not.toHaveReceived();
    return reasonsOf(receiver);
  }

  test('takes a sender that trusts its authority, also after a restart', async () => {
    const receiver = await start(true);
    await send(receiver, { ca: receiver.ca });
    await receiver.restart();
    await send(receiver, { ca: receiver.ca, servername: 'localhost' });
    await receiver.settle();
    expect(receiver).toHaveReceivedTimes(2);
    expect(receiver.problems).toEqual([]);
    expect(receiver.clientCert).toBeUndefined();
  });

  test('lists the handshake of a sender that does not trust it', async () => {
    expect(await problemsAfter(await start(true), {})).toEqual([
      expect.stringMatching(/TLS handshake failed.*trust receiver\.ca/),
    ]);
  });

  test.for(['1971-01-01', '2999-01-01'])(
    'has mutual TLS when the date is faked to %s',
    async (now) => {
      vi.useFakeTimers({ now: new Date(now), toFake: ['Date'] });
      const receiver = await start({ requireClientCert: true });
      await send(receiver, { ca: receiver.ca, ...receiver.clientCert });
      expect(await receiver.waitFor()).toHaveLength(1);
    },
  );

  test('refuses a sender with no client certificate', async () => {
    const receiver = await start({ requireClientCert: true });
    expect(await problemsAfter(receiver, { ca: receiver.ca })).toEqual([
      expect.stringMatching(/TLS handshake failed.*receiver\.clientCert/),
    ]);
  });

  test("refuses another receiver's client certificate", async () => {
    const receiver = await start({ requireClientCert: true });
    const other = await start({ requireClientCert: true });
    expect(await problemsAfter(receiver, { ca: receiver.ca, ...other.clientCert })).toEqual([
      expect.stringMatching(/TLS handshake failed.*receiver\.clientCert/),
    ]);
  });
});

test('a mail sent in the clear is refused where STARTTLS is on', async () => {
  const smtp = await startSmtpReceiver({ tls: true });
  await expect(sendMail(smtp, {}, { ignoreTLS: true })).rejects.toMatchObject({
    responseCode: 530,
  });
  expect(reasonsOf(smtp)).toEqual([expect.stringContaining('STARTTLS')]);
});

test('plain bytes on a TLS port are listed', async () => {
  const syslog = await startSyslogReceiver({ transport: 'tls' });
  await sendTcp(syslog, '<14>hello there\n');
  await syslog.settle();
  expect(reasonsOf(syslog)).toEqual([expect.stringContaining('It does not speak TLS')]);
});

test.for([
  ['tls: { implicit: true }', () => startSmtpReceiver()],
  ['tls: true', () => startHttpReceiver()],
  ["transport: 'tls'", () => startSyslogReceiver({ transport: 'tcp' })],
])('a handshake on a plain port names the remedy, %s', async ([remedy, start]) => {
  const receiver = await start();
  await expect(sendTcp(receiver, 'hello', {})).rejects.toThrow();
  await receiver.settle();
  expect(reasonsOf(receiver)).toEqual([expect.stringContaining(remedy)]);
});
