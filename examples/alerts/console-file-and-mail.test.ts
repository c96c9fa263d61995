// Log to the console, a rolling file and mail, all from one configuration in code.
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { startSmtpReceiver } from 'logwitness/receivers';
import { expect, onTestFinished, test, vi } from 'vitest';

test('an error reaches all three destinations', async () => {
  const dir = mountLogDir('logs');
  const smtp = await startSmtpReceiver();
  const stdout = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => stdout.mockRestore());
  const layout = '%p %m%n';
  useConfig(logging, {
    appenders: {
      console: { type: 'console', layout },
      file: {
        type: 'rollingFile',
        fileName: 'logs/app.log',
        filePattern: 'logs/app-%i.log.gz',
        policies: { size: '10 MB' },
        layout,
      },
      mail: {
        type: 'smtp',
        host: smtp.host,
        port: smtp.port,
        from: 'app@example.test',
        to: 'ops@example.test',
        subject: '[%p] %m',
      },
    },
    root: { level: 'info', appenders: ['console', 'file', 'mail'] },
  });

  const log = getLogger('shop');
  log.info('order received');
  log.error('payment failed');
  await logging.flush();

  expect(stdout.mock.calls.map(([text]) => text).join('')).toContain('ERROR payment failed');
  expect(dir).toHaveLogFiles({ 'app.log': ['INFO order received', 'ERROR payment failed'] });
  expect(smtp).toHaveReceivedExactly([{ subject: '[ERROR] payment failed' }]);
});
