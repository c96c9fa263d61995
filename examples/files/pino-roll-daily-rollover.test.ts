// Check that pino-roll starts a file each day. It runs in this thread: a worker cannot see a mount.
import { mountLogDir, useClock } from 'logwitness/files';
import pino from 'pino';
// @ts-expect-error pino-roll has no types.
import roll from 'pino-roll';
import { expect, test } from 'vitest';

async function createAppLogger() {
  return pino(await roll({ file: 'logs/app.log', frequency: 'daily', dateFormat: 'yyyy-MM-dd' }));
}

test('each day has its own file', async () => {
  const clock = useClock({ now: '2026-03-01T12:00:00Z' });
  const dir = mountLogDir('logs');
  const logger = await createAppLogger();

  logger.info({ orderId: 17 }, 'order received');
  await clock.advance('1d');
  logger.info({ orderId: 17 }, 'order shipped');
  await dir.settle();

  expect(dir).toHaveLogFiles({
    'app.2026-03-01.1.log': [{ message: 'order received' }],
    'app.2026-03-02.1.log': [{ message: 'order shipped' }],
  });
  expect(dir.logs).toHaveLoggedTimes(2, { fields: { orderId: 17 } });
});
