// Print call sites that an editor links to, and pay for them only where a layout uses them.
import { useConfig } from 'logwitness';
import { captureAppender, getLogger, logging, type WriterAppender } from 'logwitness/logging';
import { expect, test } from 'vitest';

function pay(): void {
  getLogger('shop').warn('card declined');
}

test('%F, %L, %M and %l name the line that logged', () => {
  useConfig(logging, {
    appenders: { out: { type: 'writer', layout: '%F %L %M | %l' } },
    root: { level: 'info', appenders: ['out'] },
  });
  pay();

  const { text } = logging.getAppender<WriterAppender>('out');
  expect(text).toMatch(/^call-sites\.test\.ts 7 pay \| pay \(.*call-sites\.test\.ts:7:\d+\)$/);
});

test('with no such layout, no stack is taken', () => {
  const logs = captureAppender();
  useConfig(logging, { appenders: { logs }, root: { level: 'info', appenders: ['logs'] } });
  pay();

  expect(logs).toHaveLogged((event) => !('callSite' in event));
});
