import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { startSmtpReceiver } from 'logwitness/receivers';
import nodemailer from 'nodemailer';
import smtpTester from 'smtp-tester';
import { compare } from '../measure.js';

const MAIL = { from: 'app@example.test', to: 'ops@example.test', subject: 'Alert', text: 'Down' };

/** With Nagle's algorithm on, the sender itself would stall for 40 ms on either side. */
async function send(port) {
  const connection = connect({ host: '127.0.0.1', port, noDelay: true });
  await once(connection, 'connect');
  await nodemailer.createTransport({ connection, ignoreTLS: true }).sendMail(MAIL);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

await compare({
  work: 'Start SMTP, get one mail, stop',
  beside: 'smtp-tester',
  atMost: 1 / 10,
  ours: (time) =>
    time(async () => {
      const smtp = await startSmtpReceiver();
      await Promise.all([smtp.waitFor({ subject: 'Alert' }), send(smtp.port)]);
      await smtp.close();
    }),
  async peer(time) {
    const port = await freePort();
    await time(async () => {
      const server = smtpTester.init(port);
      const [{ email }] = await Promise.all([server.captureOne(MAIL.to), send(port)]);
      assert.equal(email.headers.subject, 'Alert');
      await new Promise((resolve) => server.stop(resolve));
    });
  },
});
