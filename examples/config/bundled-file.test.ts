// Load a bundled configuration by its URL, and archive into a folder for each month.
import { mountLogDir, useClock } from 'logwitness/files';
import { createLoggingContext, loadConfig } from 'logwitness/logging';
import { expect, test } from 'vitest';

test("each day's archive goes into the folder of its month", async () => {
  const clock = useClock({ now: '2026-03-31T12:00:00Z' });
  const dir = mountLogDir('logs');
  const logging = createLoggingContext();
  await logging.configure(loadConfig(new URL('./monthly-archives.xml', import.meta.url)));
  const log = logging.getLogger('shop');

  log.info('end of March');
  await clock.advance('1d');
  log.info('first of April');
  await clock.advance('1d');
  log.info('second of April');
  await logging.shutdown();

  expect(dir).toHaveLogFiles({
    '2026-03/app-2026-03-31.log.gz': ['INFO end of March'],
    '2026-04/app-2026-04-01.log.gz': ['INFO first of April'],
    'app.log': ['INFO second of April'],
  });
});
