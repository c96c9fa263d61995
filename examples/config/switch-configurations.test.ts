// Keep several configurations, one of them XML in a string, and switch back and forth.
import { mountLogDir } from 'logwitness/files';
import { createLoggingContext, type LoggingConfig, parseConfig } from 'logwitness/logging';
import { expect, test } from 'vitest';

const everyday: LoggingConfig = {
  appenders: { file: { type: 'file', fileName: 'logs/app.log' } },
  root: { level: 'info', appenders: ['file'] },
};

const debugging = parseConfig(
  `<Configuration>
    <Appenders>
      <File name="file" fileName="logs/debug.log"><PatternLayout pattern="%p %m%n"/></File>
    </Appenders>
    <Loggers>
      <Root level="debug"><AppenderRef ref="file"/></Root>
    </Loggers>
  </Configuration>`,
  'xml',
);

test('a logger follows each switch', async () => {
  const dir = mountLogDir('logs');
  const logging = createLoggingContext();
  const log = logging.getLogger('shop');

  for (const [step, config] of [everyday, debugging, everyday].entries()) {
    await logging.configure(config);
    log.debug(`detail ${step}`);
    log.info(`step ${step}`);
  }
  await logging.shutdown();

  expect(dir).toHaveLogFiles({
    'app.log': ['step 0', 'step 2'],
    'debug.log': ['DEBUG detail 1', 'INFO step 1'],
  });
});
