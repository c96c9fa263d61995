// A time policy whose file pattern has no date is refused, and the error names the fix.
import { logging } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('the mistake is found before anything starts', async () => {
  const configured = logging.configure({
    appenders: {
      file: {
        type: 'rollingFile',
        fileName: 'logs/app.log',
        filePattern: 'logs/app-%i.log',
        policies: { time: true },
      },
    },
    root: { level: 'info', appenders: ['file'] },
  });

  await expect(configured).rejects.toThrow('appenders.file.filePattern');
  await expect(configured).rejects.toThrow('Add one: %d{yyyy-MM-dd} rolls daily');
});
