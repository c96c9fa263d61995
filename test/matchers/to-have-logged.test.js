import { captureLogs } from 'logwitness';
import { matchers } from 'logwitness/matchers';
import { expect, test } from 'vitest';
import { logsWith } from '../support/events.js';
import { failureOf } from '../support/failure.js';

const logs = logsWith(
  { logger: 'checkout', message: 'order received', fields: { orderId: 41 } },
  { level: 'warn', logger: 'checkout', message: 'card declined', fields: { orderId: 41 } },
);

test('it passes when some event matches, and negated when none does', () => {
  expect(logs).toHaveLogged();
  expect(logs).toHaveLogged({ level: 'warn', fields: { orderId: 41 } });
  expect(logs).not.toHaveLogged({ level: 'warn', message: 'order received' });
  expect(logsWith()).not.toHaveLogged();
});

test('a failure shows the nearest event with the parts that differ', () => {
  expect(
    failureOf(() => expect(logs).toHaveLogged({ level: 'warn', fields: { orderId: 42 } })),
  ).toBe(`expect(logs).toHaveLogged(query)

Query: { level: 'warn', fields: { orderId: 42 } }

No event matched. The nearest is #2 of 2:

  WARN  checkout  card declined  { orderId: 41 }
        fields.orderId   expected 42, got 41

  #1 INFO  checkout  order received  { orderId: 41 }
  #2 WARN  checkout  card declined  { orderId: 41 }`);
});

test('a negated failure shows what matched', () => {
  expect(failureOf(() => expect(logs).not.toHaveLogged('declined'))).toBe(
    `expect(logs).not.toHaveLogged(query)

Query: 'declined'

1 event matched, and none should:

  #2 WARN  checkout  card declined  { orderId: 41 }`,
  );
});

test('the nearest event is found anywhere in a long list, and the report stays short', () => {
  const many = logsWith();
  for (let id = 1; id <= 5000; id++) {
    many.add(id === 3210 ? 'payment was refused' : `request ${id} ${'x'.repeat(1000)}`);
  }
  const report = failureOf(() => expect(many).toHaveLogged('payment refused'));
  expect(report).toContain('The nearest is #3210 of 5000');
  expect(report).toContain("expected to contain 'payment refused', got 'payment was refused'");
  expect(report.length).toBeLessThan(3000);
});

test('the right message at the wrong level is nearer than the other way round', () => {
  const report = failureOf(() =>
    expect(logs).toHaveLogged({ level: 'warn', message: 'order received' }),
  );
  expect(report).toContain("level   expected 'warn', got 'info'");
});

test('two long texts are shown where they part', () => {
  const start = 'the same words '.repeat(30);
  const report = failureOf(() =>
    expect(logsWith(`${start}left`)).toHaveLogged({ message: `${start}right` }),
  );
  expect(report).toMatch(/expected ….*right', got ….*left'/);
});

test('a predicate has no nearest event, so all are listed', () => {
  expect(failureOf(() => expect(logs).toHaveLogged((event) => event.marker))).toMatch(
    /Query: \(event\) => event\.marker\n\nNo event matched\. All that was logged:\n\n {2}#1 /,
  );
});

test("a report is painted in the runner's colours", () => {
  const utils = { EXPECTED_COLOR: (text) => `<${text}>`, RECEIVED_COLOR: (text) => `[${text}]` };
  const { message } = matchers.toHaveLogged.call({ utils }, logs, { fields: { orderId: 42 } });
  expect(message()).toContain('expected <42>, got [41]');
});

test.each([
  ['a miss', () => expect(logs).toHaveLogged('absent')],
  ['a mistake', () => expect(logs).toHaveLogged({ lvl: 'warn' })],
])("the stack of %s starts at the user's line", (_, assert) => {
  const frames = [];
  try {
    assert();
  } catch ({ stack }) {
    frames.push(...stack.split('\n').filter((line) => /^\s+at (?!.*node_modules)/.test(line)));
  }
  expect(frames[0]).toContain('to-have-logged.test.js');
});

test.each([
  [undefined, 'It is undefined.'],
  [console, 'the result of captureLogs(logger)'],
  [logs.all, 'It is an array.'],
  [Promise.resolve(logs), 'is an await missing?'],
  [{ logs }, 'Pass its .logs.'],
])('a wrong subject throws, also negated: %#', (subject, message) => {
  expect(() => expect(subject).toHaveLogged()).toThrow(message);
  expect(() => expect(subject).not.toHaveLogged()).toThrow(message);
});

test('wrong arguments throw, also negated', () => {
  expect(() => expect(logs).not.toHaveLogged(undefined)).toThrow('This one is undefined');
  expect(() => expect(logs).not.toHaveLogged('error', 'boom')).toThrow('it takes one query');
  expect(() => expect(logs).not.toHaveLogged({ lvl: 'x' })).toThrow(/^toHaveLogged: Unknown query/);
  expect(() => expect(logs).not.toHaveReceived()).toThrow('For events, use toHaveLogged.');
});

test('past its limit a recording is not judged, until it is cleared', async () => {
  const limited = captureLogs(console, { limit: 2, mute: true });
  for (const message of ['a', 'b', 'c']) console.info(message);
  const message = /limit of 2 events.*cannot be judged.*captureLogs/;
  expect(() => expect(limited).toHaveLogged('a')).toThrow(message);
  expect(() => expect(limited).not.toHaveLogged('c')).toThrow(message);
  expect(() => expect(limited).not.toLeak('c')).toThrow(message);
  expect(() => limited.all).toThrow(message);
  await expect(limited.waitFor('c')).rejects.toThrow(message);
  limited.clear();
  console.info('d');
  expect(limited).toHaveLoggedExactly(['d']);
});
