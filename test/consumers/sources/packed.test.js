import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { createProject } from '../support/project.js';

const MANIFEST = {
  private: true,
  dependencies: {
    consola: '*',
    tslog: '*',
    tslog5: 'npm:tslog@5',
    nest12: 'npm:@nestjs/common@12',
  },
};

let project;
beforeAll(() => {
  project = createProject({
    tarball: inject('tarball'),
    files: {
      'package.json': JSON.stringify(MANIFEST),
      'loggers.cjs': readFileSync(new URL('loggers.cjs', import.meta.url), 'utf8'),
    },
  });
});
afterAll(() => project.remove());

const IN_JEST = `
  const { captureLogs, withConfig } = require('logwitness');
  beforeEach(() => jest.resetModules());

  describe.each(Object.entries(require('./loggers.cjs')))('%s', (name, load) => {
    const source = name.split(' ')[0];

    test('loaded during the capture, and again after resetModules', () => {
      const logs = captureLogs();
      load().log('first copy', {});
      jest.resetModules();
      load().log('second copy', {});
      expect(logs).toHaveLoggedExactly([{ source, message: 'first copy' }, { source, message: 'second copy' }]);
    });

    test('an instance, through resets of modules and mocks', () => {
      const { target, log } = load();
      jest.resetModules();
      const logs = require('logwitness').captureLogs(target);
      jest.clearAllMocks().resetAllMocks().restoreAllMocks();
      let error;
      try { require('node:fs').readFileSync('missing'); } catch (thrown) { error = thrown; }
      log('failed', { error });
      expect(logs).toHaveLoggedExactly([{ source, message: 'failed', error: { code: 'ENOENT' } }]);
    });
  });

  test('a Nest testing module, with a spy that comes and goes', async () => {
    const logs = captureLogs();
    const { Logger } = require('@nestjs/common');
    await require('@nestjs/testing').Test.createTestingModule({}).compile();
    const spy = jest.spyOn(Logger.prototype, 'warn');
    new Logger('Shop').warn('spied on');
    expect(spy).toHaveBeenCalledTimes(1);
    jest.restoreAllMocks();
    new Logger('Shop').warn('restored');
    expect(logs.filter({ logger: 'Shop' }).map(({ message }) => message)).toEqual(['spied on', 'restored']);
  });

  test("LogTape's temporary sinks are flushed under fake timers", async () => {
    jest.useFakeTimers();
    const logtape = require('@logtape/logtape');
    const flushed = [];
    const sink = logtape.fromAsyncSink(async ({ message }) => void flushed.push(...message));
    const config = { sinks: { sink }, loggers: [{ category: 'shop', sinks: ['sink'] }] };
    await withConfig(logtape, config, () => logtape.getLogger('shop').info('inside'));
    jest.useRealTimers();
    expect(flushed).toEqual(['inside']);
  });
`;

test('in Jest, every logger survives resetModules and mock resets, and leaves no handle', async () => {
  project.write({ 'resets.test.js': IN_JEST });
  const { code, output } = await project.run('jest', ['resets.test.js', '--detectOpenHandles']);
  expect(output).toContain('22 passed, 22 total');
  expect(output).not.toMatch(/open handle|Warning/);
  expect(code).toBe(0);
});

test('the set-up entry loads no logger', async () => {
  project.write({
    'loaded.cjs': `console.log(JSON.stringify(Object.keys(require.cache).filter((file) =>
      /bunyan|logtape|consola|nest|loglevel|tslog|opentelemetry|[\\\\/]debug[\\\\/]/.test(file))));`,
  });
  const { output } = await project.node(['--import=logwitness/node-test', 'loaded.cjs']);
  expect(output.split('\n')[0]).toBe('[]');
});

test.runIf(process.features.require_module)(
  'ES modules are seen when imported after the capture opens',
  async () => {
    project.write({
      'late.mjs': `
      import { captureLogs } from 'logwitness';
      const logs = captureLogs({ mute: true });
      (await import('consola')).consola.info('hello');
      (await import('@logtape/logtape')).getLogger('shop').info('hello');
      (await import('nest12')).Logger.log('hello');
      const paths = [];
      for (const name of ['tslog', 'tslog5']) {
        const record = new (await import(name)).Logger({ type: 'pretty' }).info('hello');
        paths.push((record._meta ?? record._logMeta).path.fileName);
      }
      logs.close();
      console.log(...logs.all.map(({ source }) => source), ...paths);`,
    });
    const { output } = await project.node(['late.mjs']);
    expect(output).toBe('consola logtape nest tslog tslog late.mjs late.mjs\n');
  },
);

test('where an ES module cannot be reached, the capture says so, and an instance works', async () => {
  project.write({
    'blind.mjs': `
      import { consola } from 'consola';
      import { captureLogs } from 'logwitness';
      captureLogs().close();
      const logs = captureLogs(consola);
      consola.debug('seen');
      console.log(logs.messages.join());`,
  });
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const { output } = await project.node([...flags, 'blind.mjs']);
  expect(output).toMatch(
    /cannot see consola where it is imported as an ES module.*Pass the logger/,
  );
  expect(output).toMatch(/^seen$/m);
});

test('with no set-up entry, a bunyan child made earlier is known by its fields and streams', async () => {
  project.write({
    'bare.cjs': `
      const logger = require('bunyan').createLogger({ name: 'shop' });
      const [child, other] = [logger.child({ id: 1 }), require('bunyan').createLogger({ name: 'mail' })];
      const logs = require('logwitness').captureLogs(logger);
      child.debug('child');
      other.debug('other');
      console.log(logs.messages.join());`,
  });
  expect((await project.node(['bare.cjs'])).output).toBe('child\n');
});
