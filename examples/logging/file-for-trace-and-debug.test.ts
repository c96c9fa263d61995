// Keep a file for TRACE and DEBUG only, with one filter.
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { expect, test } from 'vitest';

test('the file has the two lowest levels and no others', async () => {
  const dir = mountLogDir('logs');
  useConfig(logging, {
    appenders: {
      detail: {
        type: 'file',
        fileName: 'logs/detail.log',
        layout: '%p %m%n',
        filter: { type: 'levelSet', levels: ['trace', 'debug'] },
      },
    },
    root: { level: 'trace', appenders: ['detail'] },
  });

  const log = getLogger('shop');
  log.trace('entering');
  log.info('order received');
  log.debug('3 items');
  log.error('card declined');
  await logging.flush();

  expect(dir).toHaveLogFiles({ 'detail.log': ['TRACE entering', 'DEBUG 3 items'] });
});
