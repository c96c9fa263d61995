// Send marked events to a CSV file and the rest to a text file.
import { mountLogDir } from 'logwitness/files';
import { createLoggingContext, type LoggingConfig } from 'logwitness/logging';
import { expect, test } from 'vitest';

const config: LoggingConfig = {
  appenders: {
    csv: {
      type: 'file',
      fileName: 'logs/audit.csv',
      layout: { type: 'csv', columns: { user: '%X{user}', action: '%m' } },
    },
    text: { type: 'file', fileName: 'logs/app.log', layout: '%p %m%n' },
    byMarker: { type: 'routing', by: 'marker', routes: { AUDIT: 'csv' }, default: 'text' },
  },
  root: { level: 'info', appenders: ['byMarker'] },
};

test('the header is written once, cells are quoted, and a formula stays text', async () => {
  const dir = mountLogDir('logs');
  const logging = createLoggingContext();
  const log = logging.getLogger('shop');

  await logging.configure(config);
  log.info('started');
  log.marked('AUDIT').info('refund, "late"', { user: 'ann' });
  await logging.shutdown();

  await logging.configure(config);
  log.marked('AUDIT').info('login', { user: '=SUM(A1:A9)' });
  await logging.shutdown();

  expect(dir).toHaveLogFiles({
    'audit.csv': ['user,action', 'ann,"refund, ""late"""', "'=SUM(A1:A9),login"],
    'app.log': ['INFO started'],
  });
});
