// Check that log4js rolls over at local midnight, and loses no line.
import log4js from 'log4js';
import { mountLogDir, useClock } from 'logwitness/files';
import { expect, test } from 'vitest';

function createAppLogger() {
  log4js.configure({
    appenders: { file: { type: 'dateFile', filename: 'logs/app.log', compress: true } },
    categories: { default: { appenders: ['file'], level: 'info' } },
  });
  return log4js.getLogger();
}

test('midnight in Berlin starts a new file', async () => {
  const clock = useClock({ now: '2026-03-01T23:59', timeZone: 'Europe/Berlin' });
  const dir = mountLogDir('logs', { files: { 'app.log': 'old line\n' } });
  const logger = createAppLogger();

  logger.info('day one');
  await clock.advance('2m');
  logger.info('day two');
  await dir.settle();

  expect(dir).toHaveLogFiles({
    'app.log.2026-03-01.gz': ['old line', /day one/],
    'app.log': [/day two/],
  });
  expect(dir).toHaveEachLineOnce(['old line', /day one/, /day two/]);
  await new Promise((resolve) => log4js.shutdown(resolve));
});
