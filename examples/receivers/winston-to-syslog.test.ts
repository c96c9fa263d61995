// Check the syslog messages that winston sends.
import { startSyslogReceiver } from 'logwitness/receivers';
import { expect, test } from 'vitest';
import winston from 'winston';
import { Syslog } from 'winston-syslog';

test('an error arrives with its facility and severity', async () => {
  const syslog = await startSyslogReceiver();
  const transport = new Syslog({ host: syslog.host, port: syslog.port, app_name: 'shop' });
  const logger = winston.createLogger({ transports: [transport] });

  logger.error('payment failed', { orderId: 17 });

  await syslog.logs.waitFor({ message: 'payment failed', fields: { orderId: 17 } });
  expect(syslog).toHaveReceivedExactly([{ facility: 'local0', severity: 'err', appName: 'shop' }]);
  logger.close();
});
