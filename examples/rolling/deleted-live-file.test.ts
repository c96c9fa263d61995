// Go on logging when the live file is deleted, with no line lost and no stat for each event.
import fs from 'node:fs';
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { expect, onTestFinished, test, vi } from 'vitest';

test('the file is made again for the lines that follow', async () => {
  const dir = mountLogDir('logs');
  useConfig(logging, {
    appenders: { file: { type: 'file', fileName: 'logs/app.log' } },
    root: { level: 'info', appenders: ['file'] },
  });
  const log = getLogger('shop');
  log.info('before');
  await dir.settle();

  dir.remove('app.log');
  const stat = vi.spyOn(fs, 'statSync');
  onTestFinished(() => stat.mockRestore());
  const orders = Array.from({ length: 1000 }, (_, id) => `order ${id}`);
  for (const order of orders) log.info(order);
  await dir.settle();

  expect(stat.mock.calls.length).toBeLessThan(10);
  expect(dir).toHaveLogFiles({ 'app.log': orders });
});
