// Assert on what a winston logger logs, below its own level too.
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';
import winston from 'winston';

const logger = winston.createLogger({
  level: 'info',
  defaultMeta: { service: 'shop' },
  transports: [new winston.transports.Console()],
});

test('a cache miss is logged before the reload', () => {
  const logs = captureLogs(logger, { mute: true });

  logger.debug('cache miss', { key: 'prices' });
  logger.info('prices reloaded');

  expect(logs).toHaveLoggedExactly([
    { level: 'debug', fields: { service: 'shop', key: 'prices' } },
    'reloaded',
  ]);
});
