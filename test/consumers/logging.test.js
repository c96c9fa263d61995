import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { createProject } from './support/project.js';
import { RUNNER_NAMES, runSuites, tally } from './support/suites.js';

let project;
beforeAll(() => {
  project = createProject({ tarball: inject('tarball') });
});
afterAll(() => project.remove());

const PRELUDE = `
  const { captureAppender, getLogger, logging, withContext } = require('logwitness/logging');
  const log = getLogger('shop');
  const only = (out, more) => ({ appenders: { out, ...more }, root: { level: 'all', appenders: ['out'] } });
  const turn = () => new Promise((resolve) => setImmediate(resolve));`;

const USES = `${PRELUDE}
  watchAllTests({ failOn: 'error', quiet: true });

  test('an error and data that Node itself made are an error and fields', async () => {
    const logs = captureAppender();
    useConfig(logging, only(logs));
    await require('node:fs/promises').readFile('missing').catch(log.error);
    log.info('parsed', require('node:path').parse('a.txt'));
    expect(logs).toHaveLoggedExactly([{ error: { code: 'ENOENT' } }, { fields: { ext: '.txt' } }]);
  });

  test('a pattern has the call site and the context map', () => {
    useConfig(logging, only({ type: 'writer', layout: '%F %M %X %m %.1uuid' }));
    withContext({ user: 'ann' }, function pay() { log.info('order {}', 17); });
    expect(logging.getAppender('out').text).toMatch(/^uses.test.[cm]js pay {user=ann} order 17 .$/);
  });

  test('a forwarded error that is queued, then printed, is one event', async () => {
    const logger = require('pino')({}, { write() {} });
    const [logs, everything] = [captureAppender(), captureLogs()];
    const screen = { type: 'console', target: 'console' };
    useConfig(logging, only({ type: 'async', appenders: ['logs', 'screen'] }, { logs, screen }));
    logwitness.forwardLogs();
    withContext({ user: 'ann' }, () => logger.error('declined'));
    await logs.waitFor({ fields: { user: 'ann' } });
    expect(everything.messages).toEqual(['declined']);
  });

  test('a mistake is refused, and the configurations of earlier tests are gone', () => {
    expect(() => useConfig(logging, { root: { level: 'wran' } })).toThrow("Did you mean 'warn'?");
    expect(Object.keys(logging.appenders)).toEqual(['console']);
  });

  test('a module that is loaded again has the same context', async () => {
    if (typeof jest === 'object') jest.resetModules();
    const again = require('logwitness/logging');
    const logs = again.captureAppender();
    await withConfig(logging, only(logs), () => again.withContext({ id: 1 }, () => log.info('x')));
    expect(logs).toHaveLoggedExactly([{ fields: { id: 1 } }]);
  });`;

const CONCURRENT = `${PRELUDE}
  together('each test has its own configuration', (test) => {
    for (const name of ['ann', 'bob']) test(name, async () => {
      const logs = captureAppender();
      useConfig(logging, only(logs));
      for (let step = 0; step < 3; step++) await turn().then(() => log.info(name));
      expect(logs.messages).toEqual([name, name, name]);
    });
  });`;

test.each(RUNNER_NAMES)('the logging context works under %s', async (runner) => {
  const result = await runSuites(project, runner, { uses: USES, concurrent: CONCURRENT });
  expect(tally(result), result.output).toEqual({ failed: 0, passed: 7 });
});

test.each([
  ['app.mjs', "import { getLogger, logging } from 'logwitness/logging';"],
  ['app.cjs', "const { getLogger, logging } = require('logwitness/logging');"],
])('%s prints its call sites as paths, and all that is queued at exit', async (name, head) => {
  project.write({
    [name]: `${head}
logging.configure({
  appenders: { screen: { type: 'console', layout: '%l %m%n' }, queue: { type: 'async', appenders: ['screen'] } },
  root: { level: 'info', appenders: ['queue'] },
});
const { info } = getLogger('app');
process.on('exit', () => {
info('leaving');
});
info('started');
process.exit(0);`,
  });
  const { output } = await project.node([name]);
  const file = join(project.path, name);
  expect(output.replace(/^\S+ \((.*)\)/m, '$1')).toBe(
    `${file}:10:1 started\n${file}:8:1 leaving\n`,
  );
});
