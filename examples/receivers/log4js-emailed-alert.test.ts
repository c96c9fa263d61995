// Check that log4js mails an error to the people on call, and nothing milder.
import log4js from 'log4js';
import { startSmtpReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';

test('a failed payment is mailed to operations', async () => {
  const smtp = await startSmtpReceiver();
  log4js.configure({
    appenders: {
      mail: {
        type: '@log4js-node/smtp',
        SMTP: { host: smtp.host, port: smtp.port },
        sender: 'shop@example.test',
        recipients: 'ops@example.test',
      },
    },
    categories: { default: { appenders: ['mail'], level: 'error' } },
  });

  const log = log4js.getLogger('checkout');
  log.info('order 17 received');
  log.error('payment failed for order 17');

  await smtp.waitFor({ subject: /payment failed/ });
  await smtp.settle();
  expect(smtp).toHaveReceivedExactly([{ to: ['ops@example.test'], text: /\[ERROR\] checkout/ }]);
});
