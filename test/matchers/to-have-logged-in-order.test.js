import { expect, test } from 'vitest';
import { logsWith } from '../support/events.js';
import { failureOf } from '../support/failure.js';

const logs = logsWith('opened', 'charged', 'mailed', 'closed');

test('it passes with other events between, and negated for another order', () => {
  expect(logs).toHaveLoggedInOrder(['opened', 'mailed']);
  expect(logs).not.toHaveLoggedInOrder(['mailed', 'opened']);
  expect(logs).not.toHaveLoggedInOrder(['opened', 'opened']);
});

test.each([
  [
    ['mailed', 'charged'],
    'Query 1 matched #3, and no later event matched this one. #2 matches, but it came too early',
  ],
  [['opened', 'opened'], '#1 matches, but an earlier query took it'],
  [['opened', 'mailled'], 'The nearest is #3 of 4'],
])('a failure of %j says where the sequence broke', (queries, text) => {
  const report = failureOf(() => expect(logs).toHaveLoggedInOrder(queries));
  expect(report).toContain(`The sequence broke at query 2 of 2: '${queries[1]}'`);
  expect(report).toContain(text);
});

test('a negated failure shows the sequence', () => {
  expect(failureOf(() => expect(logs).not.toHaveLoggedInOrder(['opened', 'closed']))).toContain(
    'These matched in this order, and should not:\n\n  #1 INFO  opened\n  #4 INFO  closed',
  );
});

test.each([
  [[[]], 'an empty list of queries would always pass'],
  [['opened', 'closed'], 'it takes an array of queries'],
  [[['opened'], ['closed']], 'nothing after it'],
  [[['absent', { mesage: 'x' }]], "Did you mean 'message'?"],
])('%j throws, also negated', (args, message) => {
  expect(() => expect(logs).not.toHaveLoggedInOrder(...args)).toThrow(message);
});
