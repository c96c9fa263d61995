// Take the file's name from the command line, with a default route for a run that gives none.
import { useConfig } from 'logwitness';
import { mountLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { expect, onTestFinished, test } from 'vitest';

test.each([
  { args: ['nightly'], file: 'job-nightly.log' },
  { args: [], file: 'app.log' },
])('node job.js $args writes to $file', async ({ args, file }) => {
  const { argv } = process;
  process.argv = ['node', 'job.js', ...args];
  onTestFinished(() => {
    process.argv = argv;
  });
  const dir = mountLogDir('logs');
  useConfig(logging, {
    appenders: {
      byArgument: {
        type: 'routing',
        by: '${main:0}',
        // An event with no key has the key 'default'.
        routes: { default: { type: 'file', fileName: 'logs/app.log' } },
        default: { type: 'file', fileName: 'logs/job-${main:0}.log' },
      },
    },
    root: { level: 'info', appenders: ['byArgument'] },
  });

  getLogger('job').info('started');

  await dir.settle();
  expect(dir).toHaveLogFiles({ [file]: ['started'] });
});
