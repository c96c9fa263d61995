// Check what a logger does when the disk fills up in the middle of a line.
import { mountLogDir } from 'logwitness/files';
import pino from 'pino';
import { expect, test } from 'vitest';

test('pino reports the fault, and finishes the line when there is room', async () => {
  const dir = mountLogDir('logs');
  const destination = pino.destination({ dest: 'logs/app.log', sync: false });
  const errors: unknown[] = [];
  destination.on('error', (error) => errors.push(error));
  const logger = pino(destination);

  const freeSpace = dir.fail('ENOSPC', { afterBytes: 20 });
  logger.info('during the fault');
  await dir.settle();
  freeSpace();
  logger.info('after it');
  await dir.settle();

  expect(errors[0]).toMatchObject({ code: 'ENOSPC' });
  expect(dir.logs.messages).toEqual(['during the fault', 'after it']);
});
