import { mountLogDir } from 'logwitness/files';
import { expect, test } from 'vitest';
import { contextWith, only } from '../../support/context.js';

const deleting = (rule) => ({ strategy: { delete: rule } });

test.each([
  [{ policies: { time: true } }, /filePattern.*Add one: %d\{yyyy-MM-dd\} rolls daily/],
  [{ filePattern: 'logs/$${date:yyyy}/%i', policies: { time: true } }, /there is none/],
  [{ filePattern: undefined }, /'filePattern' is missing/],
  [{ filePattern: 'logs/%x.log' }, /cannot hold '%x'/],
  [{ filePattern: 'logs/%-3i.log' }, /cannot hold '%-3i'/],
  [{ filePattern: 'logs/%.8d{yyyyMMdd}.log' }, /cannot hold '%.8d'/],
  [{ filePattern: 'logs/%d{yyyy.log' }, /never closed/],
  [{ filePattern: 'logs/%d{yyyy}{Mars/Base}' }, /Unknown time zone/],
  [{ filePattern: 'logs/%h/%i' }, /%h is the home folder, so it must come first/],
  [{ filePattern: 'logs/%i.bz2' }, /cannot make \.bz2 archives/],
  [{ filePattern: 'logs/%g-%i' }, /%g cannot stand with/],
  [{ filePattern: 'logs/%u-%i' }, /Put %u in both/],
  [{ fileName: ' ' }, /fileName.*It is empty/],
  [{ fileName: 'logs/%d.log' }, /fileName.*cannot hold %d or %i/],
  [{ fileName: 'logs/app-1.log' }, /also the name of an archive/],
  [{ filePermissions: 'rwz' }, /such as 'rw-r-----'/],
  [{ policies: { sise: 1 } }, /Did you mean 'size'/],
  [{ policies: { size: '10 parsecs' } }, /policies\.size.*'10 MB'/],
  [{ policies: { time: { interval: 0 } } }, /interval.*1 or more/],
  [{ policies: { cron: 'hourly' } }, /policies\.cron.*not a cron schedule: it has 1 field\./],
  [{ policies: { cron: '0 0 25 * * ?' } }, /not a cron schedule.*25/],
  [{ policies: { cron: '0 0 0 30 2 ?' } }, /not a cron schedule: it names no time/],
  [{ strategy: { min: 9 } }, /'min' \(9\) is above its 'max' \(7\)/],
  [{ strategy: { maxFiles: 3 } }, /Limit the archives with 'max'/],
  [{ fileName: undefined, strategy: { max: 3 } }, /Limit the files with 'maxFiles'/],
  [{ filePattern: 'logs/%g', strategy: { maxFiles: 1 } }, /2 or more/],
  [deleting({ basePath: 'logs' }), /would delete every file/],
  [deleting({ all: [] }), /delete\[0\]\.all.*It is empty/],
  [deleting({ not: { glb: '*' } }), /Did you mean 'glob'/],
  [deleting({ glob: '*.{gz' }), /never closed/],
  [deleting({ count: 1, maxDepth: 2 }), /no use without a 'basePath'/],
  [deleting({ count: 1, basePath: '' }), /basePath.*It is empty/],
])('%j is refused before a file is made', async (changes, message) => {
  const dir = mountLogDir('logs');
  const options = { type: 'rollingFile', fileName: 'logs/app.log', filePattern: 'logs/app-%i.log' };
  await expect(contextWith(only({ ...options, ...changes }))).rejects.toThrow(message);
  expect(dir.files).toEqual({});
});
