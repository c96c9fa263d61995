// Assert on consola's output, although it lowers its level to warnings under a test runner.
import { consola } from 'consola';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

const buildLog = consola.withTag('build');

test('the build reports its success', () => {
  const logs = captureLogs(consola, { mute: true });

  buildLog.success('wrote %d files', 3);

  expect(logs).toHaveLogged({ logger: 'build', levelName: 'success', message: 'wrote 3 files' });
});
