import { expect, test } from 'vitest';
import { logsWith } from '../support/events.js';
import { failureOf } from '../support/failure.js';

const logs = logsWith('retry 1', 'retry 2', 'gave up');

test('it passes for the exact count, and negated for any other', () => {
  expect(logs).toHaveLoggedTimes(2, 'retry');
  expect(logs).toHaveLoggedTimes(3);
  expect(logs).toHaveLoggedTimes(0, 'success');
  expect(logs).not.toHaveLoggedTimes(1, 'retry');
  expect(logs).not.toHaveLoggedTimes(3, 'retry');
});

test('too few matches show the nearest other event', () => {
  expect(failureOf(() => expect(logs).toHaveLoggedTimes(3, 'retry'))).toContain(
    '2 events matched, and 3 should. The nearest other is #3 of 3:',
  );
});

test('too many matches are listed', () => {
  expect(failureOf(() => expect(logs).toHaveLoggedTimes(1, 'retry'))).toContain(
    '2 events matched, and 1 should:\n\n  #1 INFO  retry 1\n  #2 INFO  retry 2',
  );
});

test('a negated failure says that the count was hit', () => {
  expect(failureOf(() => expect(logs).not.toHaveLoggedTimes(2, 'retry'))).toMatch(
    /^expect\(logs\)\.not\.toHaveLoggedTimes[\s\S]*2 events matched, and any other number should/,
  );
});

test.each([['retry'], [-1], [1.5], [undefined]])('%j is not a count', (count) => {
  expect(() => expect(logs).not.toHaveLoggedTimes(count)).toThrow('the count comes first');
});
