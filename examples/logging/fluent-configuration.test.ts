// Write a whole configuration in seven fluent lines, and hear of mistakes when it is made.
import { useConfig } from 'logwitness';
import { captureAppender, configBuilder, getLogger, logging } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('the parts need no build call of their own', () => {
  const audit = captureAppender();
  const config = configBuilder()
    .property('line', '%d %-5p %c - %m%n')
    .appender('screen', { type: 'console', layout: '${line}' })
    .appender('audit', audit)
    .logger('shop.audit', { level: 'debug', additivity: false }, 'audit')
    .root('warn', 'screen')
    .build();
  useConfig(logging, config);

  getLogger('shop.audit').debug('refund approved');

  expect(audit).toHaveLoggedExactly(['refund approved']);
});

test('a mistake is found by build', () => {
  const builder = configBuilder().appender('screen', { type: 'console' }).root('warn', 'scren');

  expect(() => builder.build()).toThrow(
    "root.appenders[0]: Unknown appender 'scren'. Did you mean 'screen'?",
  );
});
