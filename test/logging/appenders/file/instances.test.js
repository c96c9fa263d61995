import { spawnSync } from 'node:child_process';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import { threadId } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { contextWith, only } from '../../support/context.js';
import { FOLDERS, inside, writing } from './support.js';

const OPTIONS = { filePattern: 'app%u.%g.log', policies: { size: 0 } };
const endedPid = spawnSync(process.execPath, ['-e', '']).pid;
const fileOf = (context) => basename(context.getAppender('out').currentFile);

describe.each(FOLDERS)('on %s', (_, open) => {
  test('each context locks a number, keeps it through a change, and frees it', async () => {
    const first = await writing(OPTIONS, { open });
    const config = only(inside(first.dir, OPTIONS));
    const second = await contextWith(config);
    expect([first.context, second.context].map(fileOf)).toEqual(['app0.0.log', 'app1.0.log']);

    await first.context.shutdown();
    await second.context.configure(config);
    second.log.info('one');
    second.log.info('two');
    expect(await first.files()).toEqual({
      'app0.0.log': [],
      'app1.0.log': ['two'],
      'app1.1.log': ['one'],
      'app1.0.log.lck': [`${process.pid} ${hostname()} ${threadId}`],
    });
  });

  test.each([
    ['a process that has ended', `${endedPid} ${hostname()} 0\n`, 0],
    ['an earlier process with this id', `${process.pid} ${hostname()} ${threadId}\n`, 0],
    ['a living process', `${process.ppid} ${hostname()} 0\n`, 1],
    ['another thread', `${process.pid} ${hostname()} ${threadId + 1}\n`, 1],
    ['another host', `${endedPid} elsewhere.test 0\n`, 1],
    ['an unknown owner', '', 1],
  ])('beside the lock of %s it takes its number', async (_, lock, number) => {
    const app = await writing({ fileName: 'app%u.log' }, { open, files: { 'app0.log.lck': lock } });
    expect(fileOf(app.context)).toBe(`app${number}.log`);
    expect(app.dir.files[`app${number}.log.lck`]).toEqual([
      expect.stringContaining(`${process.pid} `),
    ]);
  });

  test('a lock that another instance is taking over is left to it', async () => {
    const files = {
      'app0.log.lck': `${endedPid} ${hostname()} 0\n`,
      [`app0.log.lck.${endedPid}`]: '',
    };
    const app = await writing({ fileName: 'app%u.log' }, { open, files });
    expect(fileOf(app.context)).toBe('app1.log');
  });

  test('instances that write directly have their own files too', async () => {
    const options = { filePattern: '%d/app%u.log', policies: { time: true } };
    const first = await writing(options, { open });
    const second = await contextWith(only(inside(first.dir, options)));
    expect([first.context, second.context].map(fileOf)).toEqual(['app0.log', 'app1.log']);
  });

  test('a start that fails frees its lock', async () => {
    const app = await writing({ fileName: 'a.log' }, { open, files: { 'app0.log/x': '' } });
    await expect(app.configure({ fileName: 'app%u.log' })).rejects.toThrow('EISDIR');
    expect(Object.keys(app.dir.files).sort()).toEqual(['a.log', 'app0.log/x']);
  });
});
