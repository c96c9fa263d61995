// See which configuration files are looked for, and hear of one that nothing reads.
import { captureLogs } from 'logwitness';
import { tempLogDir } from 'logwitness/files';
import { configFileNames, createLoggingContext } from 'logwitness/logging';
import { expect, onTestFinished, test } from 'vitest';

test('test files come first, and XML last', () => {
  const names = configFileNames();

  expect(names.at(0)).toBe('log4j2-test.properties');
  expect(names.at(-1)).toBe('log4j2.xml');
  expect(configFileNames('Shop')).toContain('log4j2Shop.yaml');
});

test('log4j2.toml gets a warning', async () => {
  const project = tempLogDir({ files: { 'log4j2.toml': 'level = "debug"\n' } });
  const before = process.cwd();
  process.chdir(project.path);
  onTestFinished(() => process.chdir(before));
  const logging = createLoggingContext();
  const status = captureLogs(logging.status, { mute: true });

  await logging.configure();

  expect(status).toHaveLoggedExactly([
    { level: 'warn', message: /'log4j2.toml'.*nothing reads it/ },
  ]);
});
