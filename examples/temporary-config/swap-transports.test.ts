// Send a winston logger to another file for one scope.
import { withConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { expect, test } from 'vitest';
import winston from 'winston';

const { format, transports } = winston;

test('an import has a debug log of its own', async () => {
  const dir = mountLogDir('logs');
  const toFile = (filename: string) => new transports.File({ filename, format: format.simple() });
  const logger = winston.createLogger({ level: 'info', transports: [toFile('logs/app.log')] });

  await withConfig(logger, { level: 'debug', transports: [toFile('logs/import.log')] }, () => {
    logger.debug('row 1');
  });
  logger.info('import done');

  await dir.settle();
  expect(dir).toHaveLogFiles({ 'import.log': ['debug: row 1'], 'app.log': ['info: import done'] });
});
