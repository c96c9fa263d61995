// Write Google Cloud Logging's JSON, one line an event, behind an async appender.
import { useConfig } from 'logwitness';
import { getLogger, logging, type WriterAppender, withContext } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('an error has its severity, time and labels, and its stack stays on the line', async () => {
  useConfig(logging, {
    appenders: {
      cloud: {
        type: 'writer',
        layout: { type: 'gcp', labels: { service: 'shop', tenant: '$${ctx:tenant}' } },
      },
      queue: { type: 'async', appenders: ['cloud'] },
    },
    root: { level: 'info', appenders: ['queue'] },
  });

  withContext({ tenant: 'acme' }, () => {
    getLogger('shop').error('payment failed', new Error('card declined'));
  });
  await logging.flush();

  const [line = '', ...others] = logging.getAppender<WriterAppender>('cloud').text.split('\n');
  expect(others).toEqual(['']);
  expect(line).toMatch(/Error: card declined\\n +at /);
  expect(JSON.parse(line)).toMatchObject({
    severity: 'ERROR',
    timestamp: expect.anything(),
    'logging.googleapis.com/labels': { service: 'shop', tenant: 'acme' },
  });
});
