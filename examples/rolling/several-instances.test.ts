// Run several instances with one java.util.logging file pattern: each locks a %u of its own.
import { spawnSync } from 'node:child_process';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { mountLogDir } from 'logwitness/files';
import { createLoggingContext } from 'logwitness/logging';
import { expect, test } from 'vitest';

async function startInstance() {
  const logging = createLoggingContext();
  await logging.configure({
    appenders: {
      file: {
        type: 'rollingFile',
        filePattern: '%t/shop-logs/shop%u.%g.log',
        policies: { size: 5 },
        strategy: { maxFiles: 2 },
      },
    },
    root: { level: 'info', appenders: ['file'] },
  });
  return logging;
}

test('each instance rolls its own generations', async () => {
  const dir = mountLogDir(join(tmpdir(), 'shop-logs'));
  const [first, second] = [await startInstance(), await startInstance()];

  for (const order of [1, 2, 3]) first.getLogger().info(`order ${order}`);
  second.getLogger().info('order 4');
  await Promise.all([first.shutdown(), second.shutdown()]);

  expect(dir).toHaveLogFiles({
    'shop0.1.log': ['order 2'],
    'shop0.0.log': ['order 3'],
    'shop1.0.log': ['order 4'],
  });
});

test("a dead instance's lock is taken over", async () => {
  const { pid } = spawnSync(process.execPath, ['--version']);
  const files = { 'shop0.0.log.lck': `${pid} ${hostname()} 0\n` };
  const dir = mountLogDir(join(tmpdir(), 'shop-logs'), { files });

  const logging = await startInstance();
  logging.getLogger().info('back again');
  await logging.shutdown();

  expect(dir).toHaveLogFiles({ 'shop0.0.log': ['back again'] });
});
