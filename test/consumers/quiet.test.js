import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { createProject } from './support/project.js';
import { RUNNER_NAMES, runSuites, tally } from './support/suites.js';

// What must still get through while output is held back, and what must not.

let project;
beforeAll(() => {
  project = createProject({ tarball: inject('tarball') });
});
afterAll(() => project.remove());

const pageIn = (folder) => readFileSync(join(project.path, folder, 'index.html'), 'utf8');

const READERS = `
  watchAllTests({ quiet: true });
  test('a captured stream gets its lines', async () => {
    const stream = new (require('node:stream').PassThrough)();
    const logs = captureLogs(stream);
    require('pino')(stream).info('through the stream');
    await logs.waitFor('through the stream');
  });
  test('a stub gets its calls', () => {
    const [calls, warn] = [[], console.warn];
    console.warn = (text) => calls.push(text);
    console.warn('to the stub');
    console.warn = warn;
    console.warn('held back');
    expect(calls).toEqual(['to the stub']);
  });
  test('a capture of console gets what loglevel prints through it', () => {
    const logs = captureLogs(console);
    require('loglevel').warn('held back too');
    expect(logs).toHaveLogged('held back too');
  });
  test("a capture of pino gets what Nest's Logger hands to it", () => {
    require('reflect-metadata');
    const [{ Logger }, pino] = [require('@nestjs/common'), require('pino')()];
    Logger.overrideLogger({ log: (message) => pino.info(message) });
    const logs = captureLogs(pino);
    new Logger('Shop').log('handed on');
    expect(logs).toHaveLogged('handed on');
  });
  let resume, pool;
  test('starts a pool', () => {
    pool = new Promise((resolve) => { resume = resolve; }).then(() => console.info('from the ' + 'pool'));
  });
  test('fails while using the pool', async () => { resume(); await pool; throw new Error('no'); });
`;

const BROKEN = `
  watchAllTests({ quiet: true, allow: ['known'], secrets: ['hun' + 'ter2'] });
  const logger = require('pino')();
  logger.error('known ' + 'noise');
  logger.fatal('cannot log in with hun' + 'ter2');
  throw new Error('start-up failed');
`;

const MASKED = `
  watchAllTests({ secrets: [/^sk_\\w+$/, /"pin":"\\d+"/], report: 'masked' });
  const logger = require('pino')({ level: 'silent' });
  test('anchored', () => {
    const logs = captureLogs(logger);
    logger.info({ key: 'sk_' + 'abcdef' }, 'paying');
    expect(logs).toHaveLogged({ fields: { key: 'other' } });
  });
  test('in the raw line only', () => logger.info({ pin: '9988' + '7766' }, 'unlocking'));
  test('given to toLeak alone', () => {
    const [logs, token] = [captureLogs(logger), 'open' + 'sesame'];
    logger.info({ token, bytes: Buffer.from(token) }, 'entering');
    expect(logs).not.toLeak(token);
  });
`;

describe.each(RUNNER_NAMES)('under %s', (runner) => {
  test('whatever reads the output still gets it', async () => {
    const result = await runSuites(project, runner, { readers: READERS });
    expect(tally(result), result.output).toEqual({ failed: 1, passed: 5 });
    expect(result.output).toMatch(/during this test \(1 event\):\W+INFO {2}from the pool/);
    expect(result.output).not.toMatch(/^\W*held back|"msg":"handed on"/m);
  });

  test('a file that fails to load shows the error that it logged, masked', async () => {
    const { output, code } = await runSuites(project, runner, { broken: BROKEN });
    expect(code).toBe(1);
    expect(output).toContain('Logged while a test file loaded: FATAL cannot log in with ***');
    expect(output).not.toMatch(/hunter2|loaded: ERROR known noise/);
  });

  test('a secret is masked wherever its event is shown', async () => {
    const result = await runSuites(project, runner, { masked: MASKED });
    expect(tally(result), result.output).toEqual({ failed: 3, passed: 0 });
    expect(result.output).toContain("expected 'other', got '***'");
    expect(result.output).toContain("unlocking  { pin: '***' }");
    expect(result.output).toContain("entering  { token: '***'");
    expect(result.output + pageIn('masked')).not.toMatch(/sk_abcdef|99887766|opensesame|111, 112/);
  });
});

test('Jest still names the line that called console', async () => {
  const body = `watchAllTests({ failOn: 'error' });\ntest('prints', () => console.log('hello'));`;
  for (const args of [[], ['--verbose=false']]) {
    const { output } = await runSuites(project, 'jest', { origin: body }, { args });
    expect(output).toMatch(/console\.log\s+hello\s+at .*origin\.test\.cjs:3:/);
  }
});

describe('under node:test', () => {
  test('a mock of console gets its calls', async () => {
    const body = `watchAllTests({ quiet: true });
      test('mocks', (t) => {
        const { mock } = t.mock.method(console, 'warn', () => {});
        console.warn('to the mock');
        expect(mock.callCount()).toBe(1);
      });`;
    const result = await runSuites(project, 'node:test', { mock: body });
    expect(tally(result), result.output).toEqual({ failed: 0, passed: 1 });
  });

  test.each([
    ['exits', 'process.exit(1)'],
    ['hangs', 'await new Promise(() => {})'],
  ])('a test that %s shows what it logged, and fails in the report', async (name, end) => {
    const body = `watchAllTests({ quiet: true, report: '${name}' });
      test('${name}', async () => { console.info('last ' + 'words'); ${end}; });`;
    const { output } = await runSuites(project, 'node:test', { [name]: body });
    expect(output).toMatch(/\(1 event\):\W+INFO {2}last words/);
    expect(pageIn(name)).toMatch(/1 failed, 0 passed[\s\S]*last words/);
  });

  test("the application's threads and processes inherit the set-up file, and print as ever", async () => {
    project.write({
      'quiet.mjs': `import { watchAllTests } from 'logwitness'; watchAllTests({ quiet: true });`,
      'job.cjs': `console.info('job done');`,
    });
    const body = `console.info('while ' + 'loading');
      test('a process', async () => {
        await captureLogs(require('node:child_process').fork('./job.cjs', { silent: true })).waitFor('job done', { timeout: 60_000 });
      });
      test('a thread', async () => {
        const { Worker } = require('node:worker_threads');
        await captureLogs(new Worker('./job.cjs', { stdout: true })).waitFor('job done', { timeout: 60_000 });
      });`;
    const args = ['--import=./quiet.mjs'];
    const result = await runSuites(project, 'node:test', { children: body }, { args });
    expect(tally(result), result.output).toEqual({ failed: 0, passed: 2 });
    expect(result.output).not.toContain('while loading');
  });
});
