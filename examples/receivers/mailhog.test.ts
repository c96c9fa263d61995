// Keep tests written for MailHog's client, with no MailHog to install.
import { startSmtpReceiver } from 'logwitness/receivers';
import mailhog from 'mailhog';
import nodemailer from 'nodemailer';
import { expect, test } from 'vitest';

test("MailHog's client finds the latest alert", async () => {
  const smtp = await startSmtpReceiver({ mailhogApi: true });
  const { hostname, port } = new URL(String(smtp.mailhogUrl));
  const client = mailhog({ host: hostname, port: Number(port) });

  await nodemailer
    .createTransport({ host: smtp.host, port: smtp.port })
    .sendMail({ from: 'shop@example.test', to: 'ops@example.test', subject: 'disk full' });

  expect(await client.latestTo('ops@example.test')).toMatchObject({ subject: 'disk full' });
});
