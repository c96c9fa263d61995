// Send pino's events through the logging context, to route or reformat them.
import { forwardLogs, useConfig } from 'logwitness';
import { captureAppender, logging } from 'logwitness/logging';
import pino from 'pino';
import { expect, test } from 'vitest';

test("one tenant's events get an appender of their own", () => {
  const acme = captureAppender();
  useConfig(logging, {
    appenders: { tenants: { type: 'routing', by: { context: 'tenant' }, routes: { acme } } },
    root: { level: 'info', appenders: ['tenants'] },
  });
  const logger = pino();
  forwardLogs(logger, { mute: true });

  logger.info({ tenant: 'acme' }, 'invoice sent');
  logger.info({ tenant: 'globex' }, 'invoice overdue');

  expect(acme).toHaveLoggedExactly([{ message: 'invoice sent', source: 'pino' }]);
});
