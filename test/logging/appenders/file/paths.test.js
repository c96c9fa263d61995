import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mountLogDir } from 'logwitness/files';
import { describe, expect, onTestFinished, test } from 'vitest';
import { contextWith, only } from '../../support/context.js';
import { eachEvent, inside, writing } from './support.js';

describe('two appenders of one file', () => {
  async function sharing(first, second) {
    const dir = mountLogDir();
    const appenders = {
      first: inside(dir, { ...first, layout: 'first %m%n' }),
      second: inside(dir, { ...second, layout: 'second %m%n' }),
    };
    const root = { level: 'all', appenders: ['first', 'second'] };
    return { dir, ...(await contextWith({ appenders, root })) };
  }
  const [rolling, plain] = [eachEvent('app-%i.log'), { fileName: 'app.log' }];

  test.each([
    [rolling, plain],
    [plain, rolling],
    [rolling, rolling],
  ])('roll it if either does: %#', async (first, second) => {
    const { dir, context, log, reports } = await sharing(first, second);
    log.info('one');
    await context.shutdown();
    expect(dir.files).toEqual({ 'app-1.log': ['first one'], 'app.log': ['second one'] });
    expect(reports).toEqual([]);
  });

  test('write inside the log call if either does', async () => {
    const { dir, log } = await sharing({ ...plain, immediateFlush: true }, plain);
    log.info('one');
    expect(fs.readFileSync(join(dir.path, 'app.log'), 'utf8')).toBe('first one\nsecond one\n');
  });

  test('get a warning if they would roll it differently', async () => {
    const { reports } = await sharing(rolling, eachEvent('old-%i.log'));
    expect(reports).toEqual([
      expect.stringMatching(/^Appender 'second': it shares .*app\.log with 'first', whose rolling/),
    ]);
  });

  test('get none if one replaces the other', async () => {
    const app = await writing(rolling);
    await app.configure({ filePattern: 'old-%i.log' });
    expect(app.reports).toEqual([]);
  });
});

describe.skipIf(process.platform === 'win32')('a pipe, as /dev/stdout is in a container,', () => {
  function pipe() {
    const path = fs.mkdtempSync(join(tmpdir(), 'logwitness-pipe-'));
    execFileSync('mkfifo', ['-m', '600', join(path, 'app.log')]);
    const fd = fs.openSync(join(path, 'app.log'), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    onTestFinished(() => {
      fs.closeSync(fd);
      fs.rmSync(path, { recursive: true });
    });
    return { path, read: () => fs.readFileSync(fd, 'utf8') };
  }

  test('gets the header once, and keeps its permissions', async () => {
    const dir = pipe();
    const layout = { type: 'pattern', pattern: '%m%n', header: 'head%n', footer: 'foot%n' };
    const options = { fileName: 'app.log', layout, filePermissions: 0o666 };
    const { context, log } = await contextWith(only(inside(dir, options)));
    for (const message of ['one', 'two']) {
      log.info(message);
      await context.flush();
    }
    await context.shutdown();
    expect(dir.read()).toBe('head\none\ntwo\nfoot\n');
    expect(fs.statSync(join(dir.path, 'app.log')).mode & 0o777).toBe(0o600);
  });

  test.each([{ size: 0 }, { startup: { minSize: 0 } }])('is not rolled by %j', async (policies) => {
    const dir = pipe();
    const options = inside(dir, { ...eachEvent('app-%i.log'), policies });
    const { context, log } = await contextWith(only(options));
    log.info('one');
    log.info('two');
    await context.getAppender('out').rollover();
    await context.shutdown();
    expect(fs.readdirSync(dir.path)).toEqual(['app.log']);
    expect(dir.read()).toBe('one\ntwo\n');
  });
});

describe('a lookup with no value', () => {
  test.each([
    ['fileName', { fileName: '${sys:app.name}.log' }],
    ['filePattern', eachEvent('${sys:app.name}-%i.log')],
    ['basePath', eachEvent('%i.log', { delete: { basePath: '${sys:app.name}', count: 1 } })],
  ])('in %s gets a warning', async (key, options) => {
    const { reports } = await writing(options);
    expect(reports).toEqual([
      `Appender 'out': \${sys:app.name} has no value, so it stays in ${key} as text. Set it, or give it a default after ':-'`,
    ]);
  });

  test('is not a date, or one with a default', async () => {
    const { reports } = await writing(eachEvent('$${date:yyyy}/${sys:app.name:-app}-%i.log'));
    expect(reports).toEqual([]);
  });
});
