// Add to a configuration file that you cannot edit, by merging code over it.
import { mountLogDir } from 'logwitness/files';
import {
  captureAppender,
  createLoggingContext,
  loadConfig,
  mergeConfigs,
} from 'logwitness/logging';
import { expect, test } from 'vitest';

test("the file's appender goes on, beside the one from code", async () => {
  const dir = mountLogDir('logs');
  const audit = captureAppender();
  const logging = createLoggingContext();
  await logging.configure(
    mergeConfigs(loadConfig(new URL('./monthly-archives.xml', import.meta.url)), {
      appenders: { audit },
      loggers: { 'shop.audit': { level: 'debug', appenders: ['audit'] } },
    }),
  );

  logging.getLogger('shop').info('opened');
  logging.getLogger('shop.audit').debug('refund approved');
  await logging.shutdown();

  expect(dir).toHaveLogFiles({ 'app.log': ['INFO opened', 'DEBUG refund approved'] });
  expect(audit).toHaveLoggedExactly(['refund approved']);
});
