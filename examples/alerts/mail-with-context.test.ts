// Mail an alert with the events that led up to it, when an event carries a marker.
import { useConfig } from 'logwitness';
import { getLogger, logging } from 'logwitness/logging';
import { startSmtpReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';

test('the mail holds the two events before the marked one', async () => {
  const smtp = await startSmtpReceiver();
  useConfig(logging, {
    appenders: {
      mail: {
        type: 'smtp',
        host: smtp.host,
        port: smtp.port,
        from: 'app@example.test',
        to: 'ops@example.test',
        subject: '[%p] order %X{orderId}: %m',
        filter: { type: 'marker', marker: 'ALERT' },
        bufferSize: 2,
      },
    },
    root: { level: 'debug', appenders: ['mail'] },
  });

  const log = getLogger('shop').child({ orderId: 17 });
  log.info('order received');
  log.debug('charging the card');
  log.error('card declined');
  log.marked('ALERT').warn('giving up');
  await logging.flush();

  expect(smtp).toHaveReceivedExactly([
    {
      subject: '[WARN] order 17: giving up',
      html: /<table.*charging the card.*card declined.*giving up/s,
    },
  ]);
  expect(smtp).not.toHaveReceived({ html: /order received/ });
});
