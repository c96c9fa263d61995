// Add converters of your own to a pattern: %myMsg, and %e for a test's id.
import { useConfig } from 'logwitness';
import { getLogger, logging, type WriterAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('a converter is a function of the event and its options', ({ task }) => {
  useConfig(logging, {
    converters: {
      myMsg: (event, [style]) => (style === 'loud' ? event.message.toUpperCase() : event.message),
      e: () => task.id,
    },
    appenders: { out: { type: 'writer', layout: '[%e] %myMsg, %myMsg{loud}' } },
    root: { level: 'info', appenders: ['out'] },
  });

  getLogger('shop').info('paid');

  expect(logging.getAppender<WriterAppender>('out').text).toBe(`[${task.id}] paid, PAID`);
});
