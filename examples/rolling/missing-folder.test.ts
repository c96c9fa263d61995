// Log into a folder that is not there yet, and get a clear error for one that cannot be made.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, type LoggingConfig, logging } from 'logwitness/logging';
import { expect, test } from 'vitest';

const writingTo = (fileName: string): LoggingConfig => ({
  appenders: { file: { type: 'file', fileName } },
  root: { level: 'info', appenders: ['file'] },
});

test('the parents are made, also under the home folder', async () => {
  const dir = mountLogDir(join(homedir(), '.shop'));
  useConfig(logging, writingTo('%h/.shop/logs/today/app.log'));

  getLogger('shop').info('started');

  await dir.settle();
  expect(dir).toHaveLogFiles({ 'logs/today/app.log': ['started'] });
});

test('a folder that cannot be made refuses the configuration', async () => {
  mountLogDir('logs', { files: { shop: 'a file, not a folder' } });

  await expect(logging.configure(writingTo('logs/shop/today/app.log'))).rejects.toThrow(
    /the folder .*today cannot be made: .*shop is a file/,
  );
});
