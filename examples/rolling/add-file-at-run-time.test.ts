// Add a logger with a rolling file of its own at run time, once for each device.
import { mountLogDir } from 'logwitness/files';
import { createLoggingContext } from 'logwitness/logging';
import { expect, test } from 'vitest';

test("each device's lines are in its own files", async () => {
  const dir = mountLogDir('logs');
  const logging = createLoggingContext();

  async function connect(device: string) {
    const logger = `device.${device}`;
    await logging.addAppender(
      device,
      {
        type: 'rollingFile',
        fileName: `logs/${device}.log`,
        filePattern: `logs/${device}-%i.log`,
        policies: { size: '10 B' },
      },
      { logger },
    );
    logging.setLevel(logger, 'info');
    return logging.getLogger(logger);
  }

  const pump = await connect('pump');
  pump.info('pressure 2.1 bar');
  const valve = await connect('valve');
  valve.info('open');
  pump.info('pressure 1.4 bar');
  await logging.shutdown();

  expect(dir).toHaveLogFiles({
    'pump-1.log': ['pressure 2.1 bar'],
    'pump.log': ['pressure 1.4 bar'],
    'valve.log': ['open'],
  });
});
