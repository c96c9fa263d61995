// Check that winston rolls over at midnight, packs the old file and keeps three.
import { mountLogDir, useClock } from 'logwitness/files';
import { expect, test } from 'vitest';
import winston from 'winston';
import DailyRotateFile from 'winston-daily-rotate-file';

function createAppLogger() {
  const file = new DailyRotateFile({
    filename: 'logs/app-%DATE%.log',
    zippedArchive: true,
    maxFiles: 3,
  });
  return winston.createLogger({ transports: [file] });
}

test('five days leave two archives and the live file', async () => {
  const clock = useClock({ now: '2026-03-01T12:00:00Z' });
  const dir = mountLogDir('logs');
  const logger = createAppLogger();

  for (const day of [1, 2, 3, 4, 5]) {
    logger.info(`day ${day}`);
    await clock.advance('1d');
  }

  expect(dir).toHaveLogFiles(
    {
      'app-2026-03-03.log.gz': [{ message: 'day 3' }],
      'app-2026-03-04.log.gz': [{ message: 'day 4' }],
      'app-2026-03-05.log': [{ message: 'day 5' }],
    },
    { ignore: '*-audit.json' },
  );
  logger.close();
});
