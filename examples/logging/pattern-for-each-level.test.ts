// Give each level its own pattern, with a default for the rest.
import { useConfig } from 'logwitness';
import { getLogger, logging, type WriterAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('errors name their logger, and other levels stay short', () => {
  useConfig(logging, {
    appenders: {
      out: {
        type: 'writer',
        layout: {
          type: 'levelPattern',
          patterns: { error: '!! %c: %m%n', debug: '   (%m)%n' },
          defaultPattern: '%m%n',
        },
      },
    },
    root: { level: 'debug', appenders: ['out'] },
  });

  const log = getLogger('shop');
  log.info('order received');
  log.debug('3 items');
  log.error('card declined');

  const { text } = logging.getAppender<WriterAppender>('out');
  expect(text).toBe('order received\n   (3 items)\n!! shop: card declined\n');
});
