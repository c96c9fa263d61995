import { mountLogDir } from 'logwitness/files';
import { expect, test } from 'vitest';
import { failureOf } from '../support/failure.js';

const SECRET = 'hunter2 "x"/y';
const leakIn = (files, secret = SECRET) =>
  failureOf(() => expect(mountLogDir({ files })).not.toLeak(secret));

test('a folder without the secret does not leak it', () => {
  const dir = mountLogDir({ files: { 'app.log': ['hunter2'] } });
  expect(dir).not.toLeak(SECRET);
  expect(failureOf(() => expect(dir).toLeak(SECRET))).toContain('The secret is nowhere in it');
});

test('each place is reported with the secret masked, in archives and encoded forms too', () => {
  const files = {
    'app.log.1.gz': ['started', `password ${SECRET}`],
    'app.log.2.zip': [JSON.stringify({ password: SECRET })],
    'app.log': [`GET /?p=${encodeURIComponent(SECRET)} 200`, `Basic ${btoa(SECRET)}`],
  };
  expect(leakIn(files)).toMatchInlineSnapshot(`
    "expect(received).not.toLeak(secret)

    The secret, shown as ***, is in 4 places:

      app.log.1.gz line 2: password ***
      app.log.2.zip line 1, JSON-escaped: {"password":"***"}
      app.log line 1, URL-encoded: GET *** 200
      app.log line 2, base64: Basic ***"
  `);
});

test("a secret in a file's name is found, and never printed", () => {
  const report = leakIn({ 'sk_41.log': ['key sk_41'] }, /sk_\d+/);
  expect(report).toContain("a file's name: ***.log");
  expect(report).not.toContain('sk_41');
});

test.each(['\n', '\r\n'])('a secret that spans lines ending in %j is found', (end) => {
  const key = ['BEGIN KEY', 'c2VjcmV0', 'END KEY'].join(end);
  const report = leakIn({ 'app.log': `started${end}loaded ${key} from disk${end}` }, key);
  expect(report).toContain('app.log from line 2: loaded *** from disk');
  expect(report).not.toContain('c2VjcmV0');
});

test('a broken archive, which could hide it, throws', () => {
  expect(leakIn({ 'a.gz': Buffer.from([0x1f, 0x8b]) })).toContain('it is a corrupt archive');
});
