// Fetch a configuration file's List appender by name, and assert that no error was logged.
import { useConfig } from 'logwitness';
import { type CaptureAppender, getLogger, loadConfig, logging } from 'logwitness/logging';
import { expect, test } from 'vitest';

const log = getLogger('shop.import');

function importPrices(rows: string[]): void {
  for (const row of rows) {
    if (Number.isNaN(Number(row))) log.error('not a price', { row });
    else log.debug('imported', { row });
  }
}

test('a clean import logs no error', () => {
  useConfig(logging, loadConfig(new URL('./list-appender.yaml', import.meta.url)));
  const events = logging.getAppender<CaptureAppender>('events');

  importPrices(['4.50', '12']);

  expect(events).toHaveLoggedTimes(2, 'imported');
  expect(events).not.toHaveLogged({ minLevel: 'error' });
});
