import fs from 'node:fs';
import { join } from 'node:path';
import { mountLogDir } from 'logwitness/files';
import { expect, test } from 'vitest';
import { failureOf } from '../support/failure.js';

const open = () =>
  mountLogDir({ files: { 'app.log.1.gz': ['one', 'two'], 'app.log': ['two', 'four'] } });

test('it passes in any order and over all files, whatever else they hold', () => {
  expect(open()).toHaveEachLineOnce([/^f/, 'one']);
});

test('a line that is listed twice is wanted twice', () => {
  expect(open()).toHaveEachLineOnce(['two', 'two']);
  expect(open()).toHaveEachLineOnce([/two/, /two/]);
  expect(open()).toHaveEachLineOnce([{ message: 'two' }, { message: 'two' }]);
  expect(failureOf(() => expect(open()).toHaveEachLineOnce(['one', 'one']))).toContain(
    "'one', found 1 of 2 times",
  );
});

test('a failure says what is lost, and where each doubled line is', () => {
  const lines = ['one', 'two', 'three', 'four'];
  expect(open()).not.toHaveEachLineOnce(lines);
  expect(failureOf(() => expect(open()).toHaveEachLineOnce(lines))).toMatchInlineSnapshot(`
    "expect(dir).toHaveEachLineOnce(lines)

    Of 4 lines, 1 lost and 1 doubled.

    Lost:
      'three'

    Doubled:
      'two', 2 times: app.log.1.gz line 2, app.log line 1

    The folder holds:
      app.log.1.gz (2 lines)
      app.log (2 lines)"
  `);
});

test('one line does not stand for two', () => {
  expect(failureOf(() => expect(open()).toHaveEachLineOnce(['one', /^on/]))).toContain(
    "One line cannot stand for several of those asked for:\n  'one'",
  );
});

test('JSON lines are found by message, many thousands at a time', () => {
  const messages = Array.from({ length: 20_000 }, (_, number) => `order ${number}`);
  const dir = mountLogDir({ files: { 'app.log': messages.map((msg) => JSON.stringify({ msg })) } });
  expect(dir).toHaveEachLineOnce(messages.map((message) => ({ message })));
});

test('a link to a file does not double its lines', () => {
  const dir = open();
  fs.symlinkSync('app.log', join(dir.path, 'current.log'));
  fs.linkSync(join(dir.path, 'app.log'), join(dir.path, 'hard.log'));
  expect(dir).toHaveEachLineOnce(['four']);
});

test('a broken archive, which could hold a double, passes neither way', () => {
  const dir = mountLogDir({ files: { 'a.gz': Buffer.alloc(0), 'app.log': ['one'] } });
  expect(failureOf(() => expect(dir).toHaveEachLineOnce(['one']))).toContain(
    'Could not be searched:\n  a.gz is an empty archive (0 bytes)',
  );
  expect(() => expect(dir).not.toHaveEachLineOnce(['one'])).toThrow('cannot be read');
});

test('negated, it says that nothing is lost', () => {
  expect(failureOf(() => expect(open()).not.toHaveEachLineOnce(['one', 'four']))).toContain(
    'None of the 2 lines is lost or doubled.',
  );
});

test('an empty list or a bare string throws', () => {
  expect(() => expect(open()).toHaveEachLineOnce([])).toThrow('it asserts nothing');
  expect(() => expect(open()).not.toHaveEachLineOnce('one')).toThrow('must be an array');
});
