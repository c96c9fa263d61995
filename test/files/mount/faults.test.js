import fs from 'node:fs';
import { join } from 'node:path';
import { mountLogDir, useClock } from 'logwitness/files';
import pino from 'pino';
import { createStream } from 'rotating-file-stream';
import { expect, test } from 'vitest';

function mountWithFile() {
  const dir = mountLogDir({ files: { 'app.log': ['one'] } });
  return { dir, file: join(dir.path, 'app.log') };
}

test('a full disk refuses writes until the fault ends, and lets files be deleted', () => {
  const { dir, file } = mountWithFile();
  const end = dir.fail('ENOSPC');
  expect(() => fs.appendFileSync(file, 'two\n')).toThrow(
    expect.objectContaining({
      code: 'ENOSPC',
      syscall: 'write',
      message: 'ENOSPC: no space left on device, write',
    }),
  );
  expect(dir).toHaveLogFiles({ 'app.log': ['one'] });
  fs.unlinkSync(file);
  end();
  fs.appendFileSync(file, 'three\n');
  expect(dir).toHaveLogFiles({ 'app.log': ['three'] });
});

test('a disk that fills in mid-line cuts one write short, and fails the next', () => {
  const { dir, file } = mountWithFile();
  const fd = fs.openSync(file, 'a');
  dir.fail('ENOSPC', { afterBytes: 6 });

  expect([fs.writeSync(fd, 'two\n'), fs.writeSync(fd, 'three\n')]).toEqual([4, 2]);
  expect(() => fs.writeSync(fd, 'ree\n')).toThrow('ENOSPC');
  expect(dir).toHaveLogFiles({ 'app.log': ['one', 'two', 'th'] });
  fs.closeSync(fd);
});

test('pino reports a full disk, and leaves a torn line that is read as text', async () => {
  const dir = mountLogDir();
  const destination = pino.destination({ dest: join(dir.path, 'app.log'), sync: false });
  const errors = [];
  destination.on('error', ({ code }) => errors.push(code));
  const logger = pino({ base: null, timestamp: false }, destination);
  logger.info('whole');
  await dir.settle();
  dir.fail('ENOSPC', { afterBytes: 10 });
  logger.info('torn');
  await dir.settle();

  expect(errors).toContain('ENOSPC');
  expect(dir.logs).toHaveLoggedExactly([{ message: 'whole' }, { message: '{"level":3' }]);
  destination.destroy();
});

test('no permission stops opening, renaming and deleting, and not an open file', async () => {
  const { dir, file } = mountWithFile();
  const fd = fs.openSync(file, 'a');
  dir.fail('EACCES');

  expect(() => fs.openSync(file, 'a')).toThrow(`EACCES: permission denied, open '${file}'`);
  expect(() => fs.mkdirSync(join(dir.path, 'old'))).toThrow('EACCES');
  await expect(fs.promises.rename(file, `${file}.1`)).rejects.toThrow('EACCES');
  await expect(fs.promises.unlink(file)).rejects.toThrow('EACCES');
  fs.writeSync(fd, 'two\n');
  fs.closeSync(fd);
  expect(fs.readFileSync(file, 'utf8')).toBe('one\ntwo\n');
});

test('an I/O error stops writes and flushes, and reaches a stream as its error', async () => {
  const { dir, file } = mountWithFile();
  const stream = fs.createWriteStream(file, { flags: 'a' });
  const errors = [];
  stream.on('error', ({ code }) => errors.push(code));
  await dir.settle();
  dir.fail('EIO');

  expect(() => fs.fsyncSync(stream.fd)).toThrow('EIO: i/o error, fsync');
  stream.write('two\n');
  await dir.settle();
  expect(errors).toEqual(['EIO']);
  expect(dir).toHaveLogFiles({ 'app.log': ['one'] });
});

test('a rollover that may not rename reports it, and keeps the lines', async () => {
  const clock = useClock({ now: '2026-03-01T12:00:00Z' });
  const dir = mountLogDir();
  const errors = [];
  const stream = createStream('app.log', { path: dir.path, interval: '1d' });
  stream.on('error', ({ code }) => errors.push(code)).write('one\n');
  await dir.settle();
  dir.fail('EACCES');
  await clock.advance('1d');
  stream.write('two\n');
  await dir.settle();

  expect(errors).toEqual(['EACCES']);
  expect(dir).toHaveLogFiles({ 'app.log': ['one'] });
});

test('lines written after the live file is deleted are lost, as on a real disk', async () => {
  const dir = mountLogDir();
  const stream = fs.createWriteStream(join(dir.path, 'app.log'));
  await dir.settle();
  dir.remove('app.log');
  stream.end('lost\n');
  await dir.settle();

  expect(dir).toHaveLogFiles({});
  expect(dir.history.map(({ action }) => action)).toEqual(['create', 'delete']);
});

test('a fault stays in its own mount', () => {
  const [broken, other] = [mountLogDir(), mountLogDir()];
  broken.fail('EIO');
  fs.writeFileSync(join(other.path, 'app.log'), 'one\n');
  expect(other).toHaveLogFile('app.log', ['one']);
});

test('a wrong fault is refused', async () => {
  const dir = mountLogDir();
  expect(() => dir.fail('ENOSPACE')).toThrow("Did you mean 'ENOSPC'?");
  expect(() => dir.fail('EIO', { afterByte: 1 })).toThrow("Did you mean 'afterBytes'?");
  expect(() => dir.fail('EIO', { afterBytes: -1 })).toThrow('must be a whole number');
  await dir.close();
  expect(() => dir.fail('EIO')).toThrow('the folder has closed');
});
