import fs, { readFileSync } from 'node:fs';
import fsp from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { mountLogDir, tempLogDir } from 'logwitness/files';
import { describe, expect, test } from 'vitest';

/** What a script gives in a folder: its result or its error's code, and the files afterwards. */
async function outcomeOf(open, script) {
  const dir = open({ files: { 'a.log': 'one\ntwo\n', 'old/b.log': 'three\n' } });
  const at = (name) => join(dir.path, name);
  const result = await (async () => script(at))().catch(codeOf);
  await dir.close();
  const history = dir.history.map(({ action, name, to }) => [action, name, to]);
  return { result, files: dir.files, history };
}

function codeOf(error) {
  if (!error.code) throw error;
  return { code: error.code };
}

const scripts = {
  'reading by a named import': (at) => readFileSync(at('a.log'), 'utf8'),
  'a URL and a Buffer as paths': (at) => {
    fs.appendFileSync(pathToFileURL(at('a.log')), 'url\n');
    fs.appendFileSync(Buffer.from(at('a.log')), 'buffer\n');
  },
  'the forms of write': (at) => {
    const fd = fs.openSync(at('c.log'), 'w');
    const counts = [
      fs.writeSync(fd, 'é\n'),
      fs.writeSync(fd, Buffer.from('xabc'), 1, 2),
      fs.writeSync(fd, new TextEncoder().encode('xde'), { offset: 1 }),
      fs.writevSync(fd, [Buffer.from('f'), Buffer.from('g')]),
      fs.writeSync(fd, '68', null, 'hex'),
    ];
    fs.closeSync(fd);
    return counts;
  },
  'a write at a position, and then at the own one': (at) => {
    const fd = fs.openSync(at('c.log'), 'w');
    fs.writeSync(fd, 'abcdef');
    fs.writeSync(fd, 'X', 1);
    fs.writeSync(fd, 'g');
    fs.closeSync(fd);
  },
  'two descriptors that append to one file': (at) => {
    const [first, second] = [fs.openSync(at('a.log'), 'a'), fs.openSync(at('a.log'), 'a')];
    for (const fd of [first, second, first]) fs.writeSync(fd, `${fd === first}\n`);
    for (const fd of [first, second]) fs.closeSync(fd);
  },
  'appending after another has truncated': (at) => {
    const fd = fs.openSync(at('a.log'), 'a');
    fs.writeSync(fd, 'before\n');
    fs.truncateSync(at('a.log'));
    fs.writeSync(fd, 'after\n');
    fs.closeSync(fd);
  },
  'writing to a file that was renamed': (at) => {
    const fd = fs.openSync(at('a.log'), 'a');
    fs.renameSync(at('a.log'), at('old/a.log'));
    fs.writeSync(fd, 'late\n');
    fs.closeSync(fd);
  },
  'writing to a file that was deleted': (at) => {
    const fd = fs.openSync(at('a.log'), 'a');
    fs.unlinkSync(at('a.log'));
    fs.writeFileSync(at('a.log'), 'new\n');
    fs.writeSync(fd, 'lost\n');
    const { nlink, ino } = fs.fstatSync(fd);
    fs.closeSync(fd);
    return [nlink, ino === fs.statSync(at('a.log')).ino];
  },
  'writing to a descriptor for reading': (at) => {
    const fd = fs.openSync(at('a.log'), 'r');
    try {
      fs.writeSync(fd, 'x');
    } finally {
      fs.closeSync(fd);
    }
  },
  'opening exclusively': (at) => fs.openSync(at('a.log'), 'wx'),
  'opening in a missing folder': (at) => fsp.open(at('none/a.log'), 'a'),
  'opening a folder to write': (at) => fs.openSync(at('old'), 'a'),
  'making a folder under a file': (at) => fs.mkdirSync(at('a.log/x'), { recursive: true }),
  'making folders': (at) => fs.mkdirSync(at('x/y'), { recursive: true }) === at('x'),
  'listing with types': async (at) =>
    (await fsp.readdir(at(''), { withFileTypes: true })).map((it) => [it.name, it.isFile()]),
  'listing recursively': (at) => fs.readdirSync(at(''), { recursive: true }).sort(),
  'walking with opendir': async (at) => {
    const names = [];
    for await (const { name } of await fsp.opendir(at(''))) names.push(name);
    return names.sort();
  },
  'promisified functions': async (at) => {
    const fd = await promisify(fs.open)(at('a.log'), 'r');
    const { bytesRead, buffer } = await promisify(fs.read)(fd, Buffer.alloc(3), 0, 3, 4);
    await promisify(fs.close)(fd);
    return [bytesRead, String(buffer), await promisify(fs.exists)(at('a.log'))];
  },
  'a FileHandle': async (at) => {
    const handle = await fsp.open(at('a.log'), 'a+');
    const { bytesWritten } = await handle.write('three\n');
    await handle.appendFile('four\n');
    await handle.sync();
    const { size } = await handle.stat();
    const { buffer } = await handle.read(Buffer.alloc(3), 0, 3, 0);
    await handle.close();
    return [bytesWritten, size, String(buffer), await handle.stat().catch(codeOf)];
  },
  "a FileHandle's streams": async (at) => {
    const target = await fsp.open(at('c.log'), 'w');
    await pipeline((await fsp.open(at('a.log'))).createReadStream(), target.createWriteStream());
    const lines = [];
    for await (const line of (await fsp.open(at('c.log'))).readLines()) lines.push(line);
    return lines;
  },
  streams: (at) => pipeline(fs.createReadStream(at('a.log')), fs.createWriteStream(at('c.log'))),
  'writing an iterable': (at) => fsp.writeFile(at('c.log'), Readable.from(['a\n', 'b\n'])),
  'a link to the live file': (at) => {
    fs.symlinkSync('a.log', at('next'));
    fs.renameSync(at('next'), at('current'));
    return [fs.readlinkSync(at('current')), fs.realpathSync(at('current')) === at('a.log')];
  },
  'a hard link': (at) => {
    fs.linkSync(at('a.log'), at('c.log'));
    fs.unlinkSync(at('a.log'));
    return fs.statSync(at('c.log')).nlink;
  },
  copying: async (at) => {
    await fsp.copyFile(at('a.log'), at('c.log'));
    return fsp.copyFile(at('a.log'), at('c.log'), fs.constants.COPYFILE_EXCL);
  },
  'setting times, which a rename keeps': (at) => {
    fs.utimesSync(at('a.log'), new Date(5000), new Date(7000));
    fs.renameSync(at('a.log'), at('c.log'));
    fs.readFileSync(at('c.log'));
    fs.closeSync(fs.openSync(at('c.log'), 'a'));
    return fs.statSync(at('c.log')).mtimeMs;
  },
  'asking for a missing file': async (at) => [
    fs.existsSync(at('none')),
    fs.statSync(at('none'), { throwIfNoEntry: false }),
    await fsp.access(at('none')).catch(codeOf),
  ],
};

describe('a mount answers as a real folder does', () => {
  test.each(Object.entries(scripts))('for %s', async (_, script) => {
    expect(await outcomeOf(mountLogDir, script)).toEqual(await outcomeOf(tempLogDir, script));
  });

  test('for any sequence of operations', async () => {
    const name = fc.constantFrom('a.log', 'c.log', 'old', 'old/b.log', 'new', 'new/d.log');
    const operations = {
      append: (path) => fs.appendFileSync(path, 'more\n'),
      write: (path) => fsp.writeFile(path, 'anew\n'),
      truncate: (path) => fsp.truncate(path, 2),
      rename: (path, other) => fsp.rename(path, other),
      unlink: (path) => fsp.unlink(path),
      mkdir: (path) => fs.mkdirSync(path),
      rmdir: (path) => fs.rmdirSync(path),
      rm: (path) => fs.rmSync(path, { recursive: true }),
      read: (path) => fsp.readFile(path, 'utf8'),
      list: (path) => fs.readdirSync(path),
    };
    const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(operations)), name, name));
    const property = fc.asyncProperty(steps, async (sequence) => {
      const script = async (at) => {
        const results = [];
        for (const [operation, first, second] of sequence) {
          const run = async () => operations[operation](at(first), at(second));
          // Systems differ in their codes for the rarer mistakes.
          results.push(await run().catch((error) => codeOf(error) && 'refused'));
        }
        return results;
      };
      const mounted = await outcomeOf(mountLogDir, script);
      const real = await outcomeOf(tempLogDir, script);
      expect(mounted).toEqual(real);
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});

test('files are copied between a mount and the real disk, and not renamed', async () => {
  const real = tempLogDir({ files: { 'in/a.log': ['one'] } });
  const mounted = mountLogDir();
  fs.cpSync(join(real.path, 'in'), mounted.path, { recursive: true });
  await fsp.copyFile(join(mounted.path, 'a.log'), join(real.path, 'out.log'));

  expect(mounted.files).toEqual({ 'a.log': ['one'] });
  expect(real).toHaveLogFile('out.log', ['one']);
  expect(() => fs.renameSync(join(mounted.path, 'a.log'), join(real.path, 'b'))).toThrow('EXDEV');
});

test('a watcher hears of a change after the call that made it', async () => {
  const dir = mountLogDir();
  const heard = [];
  const watcher = fs.watch(dir.path, (event, name) => heard.push([event, name]));
  fs.writeFileSync(join(dir.path, 'a.log'), '');
  expect(heard).toEqual([]);
  await dir.settle();
  watcher.close();
  expect(heard).toContainEqual(['rename', 'a.log']);
});
