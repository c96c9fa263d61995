import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { createProject } from '../consumers/support/project.js';
import { runSuites, tally } from '../consumers/support/suites.js';

let project;
beforeAll(() => {
  project = createProject({ tarball: inject('tarball') });
});
afterAll(() => project.remove());

const IN_JSDOM = `
  watchAllTests({ failOn: 'error', quiet: true, secrets: ['hunter2'] });
  const { mountLogDir, useClock } = require('logwitness/files');
  const { createLoggingContext, parseConfig } = require('logwitness/logging');
  const { startHttpReceiver, startSmtpReceiver, startSyslogReceiver } = require('logwitness/receivers');

  test('console and loggers are captured', async () => {
    expect(typeof document).toBe('object');
    const logs = captureLogs();
    console.error('rendered', new TypeError('boom'));
    require('loglevel').getLogger('ui').debug('clicked', { id: 1 });
    setTimeout(() => console.warn('later'));
    await logs.waitFor('later');
    expect(logs).toHaveLoggedExactly([{ error: TypeError }, { logger: 'ui', fields: { id: 1 } }, 'later']);
  });

  test('files roll on the mount', async () => {
    const clock = useClock({ now: '2026-03-01T12:00:00Z' });
    const dir = mountLogDir('logs');
    const context = createLoggingContext();
    const file = { type: 'rollingFile', fileName: 'logs/a.log', filePattern: 'logs/%d{dd}.log.gz', layout: '%m%n', policies: { time: true } };
    await context.configure({ appenders: { file }, root: { level: 'info', appenders: ['file'] } });
    context.getLogger('').info('one');
    await clock.advance('1d');
    context.getLogger('').info('two');
    await context.shutdown();
    await dir.settle();
    expect(dir).toHaveLogFiles({ '01.log.gz': ['one'], 'a.log': ['two'] });
  });

  test('receivers receive', async () => {
    const smtp = await startSmtpReceiver();
    const http = await startHttpReceiver();
    const syslog = await startSyslogReceiver({ transport: 'tls' });
    const context = createLoggingContext();
    const appenders = {
      mail: { type: 'smtp', host: smtp.host, port: smtp.port, from: 'a@example.test', to: 'b@example.test', subject: '%m' },
      http: { type: 'http', url: http.url, layout: { type: 'json' } },
      syslog: { type: 'syslog', host: syslog.host, port: syslog.port, ssl: { ca: syslog.ca } },
    };
    await context.configure({ appenders, root: { appenders: Object.keys(appenders) } });
    const logs = captureLogs(context);
    context.getLogger('').error('alarm');
    expect(logs).toHaveLogged('alarm');
    await Promise.all([smtp.waitFor({ subject: 'alarm' }), http.logs.waitFor('alarm'), syslog.waitFor('alarm')]);
    await context.shutdown();
  }, 30000);

  test('configuration files are parsed', () => {
    expect(parseConfig('Configuration: { name: a }', 'yaml').name).toBe('a');
    expect(parseConfig('<Configuration name="b"/>', 'xml').name).toBe('b');
  });

  test('fails', () => console.error('unexpected'));
`;

test.each([
  ['vitest', '--environment=jsdom'],
  ['jest', '--env=jsdom'],
])('it works in the jsdom environment of %s', async (runner, flag) => {
  const result = await runSuites(project, runner, { jsdom: IN_JSDOM }, { args: [flag] });
  expect(tally(result), result.output).toEqual({ failed: 1, passed: 4 });
  expect(result.output).toMatch(/1 unexpected event.*\W+ERROR unexpected/);
});

test("the matchers extend Playwright's expect", async () => {
  project.write({
    'playwright/logs.spec.ts': `
      import { expect as base, test } from '@playwright/test';
      import { captureLogs } from 'logwitness';
      import { matchers } from 'logwitness/matchers';
      import { pino } from 'pino';
      const expect = base.extend(matchers);
      const logger = pino({ level: 'silent' });
      for (const id of [41, 42]) {
        test('order ' + id, () => {
          using logs = captureLogs(logger);
          logger.warn({ id: 41 }, 'declined');
          expect(logs).not.toHaveLogged({ level: 'error' });
          expect(logs).toHaveLogged({ fields: { id }, message: expect.stringContaining('decl') });
        });
      }`,
    'tsconfig.json': JSON.stringify({
      include: ['playwright'],
      compilerOptions: {
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        module: 'nodenext',
        types: ['node'],
      },
    }),
  });
  const cli = 'node_modules/@playwright/test/cli.js';
  const { code, output } = await project.node([cli, 'test', 'playwright/', '--reporter=list']);
  expect(code, output).toBe(1);
  expect(output).toMatch(/fields\.id {3}expected 42, got 41[\s\S]*1 failed[\s\S]*1 passed/);
  expect(await project.node(['node_modules/typescript/bin/tsc'])).toMatchObject({
    code: 0,
    output: '',
  });
});
