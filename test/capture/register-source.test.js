import { captureLogs, registerSource } from 'logwitness';
import { beforeEach, expect, test } from 'vitest';

class Beeper {
  written = [];
  beep(volume, text, data) {
    this.written.push([volume, text, data].filter(Boolean).join(' '));
  }
}

function intercept(holder, emit) {
  const own = Object.getOwnPropertyDescriptor(holder, 'beep');
  holder.beep = function (levelName, message, fields) {
    const { value: beep = Beeper.prototype.beep } = own ?? {};
    emit({ levelName, message, fields }, () => beep.call(this, levelName, message));
  };
  return () => (own ? Object.defineProperty(holder, 'beep', own) : delete holder.beep);
}

const definition = {
  name: 'beeper',
  accepts: (target) => target instanceof Beeper,
  attach: intercept,
  attachAll: (emit) => intercept(Beeper.prototype, emit),
};

beforeEach(() => registerSource(definition));

test('its events are copied into the common shape', () => {
  const beeper = new Beeper();
  const logs = captureLogs(beeper);
  const fields = { id: 1, err: new TypeError('boom') };
  beeper.beep('warning', 'loud', fields);
  fields.id = 2;
  expect(logs).toHaveLoggedExactly([
    { source: 'beeper', level: 'warn', message: 'loud', fields: { id: 1 }, error: TypeError },
  ]);
  expect(beeper.written).toEqual(['warning loud']);
});

test('captures share one attachment, which can be muted and ends with the last', () => {
  const beeper = new Beeper();
  const captures = [captureLogs(beeper), captureLogs(beeper, { mute: true })];
  captures[0].close();
  beeper.beep('info', 'held');
  captures[1].close();
  expect(captures.map(({ messages }) => messages)).toEqual([[], ['held']]);
  expect([beeper.written, Object.hasOwn(beeper, 'beep')]).toEqual([[], false]);
});

test('with attachAll, a capture of everything sees it, as the same event', () => {
  const beeper = new Beeper();
  const [all, one] = [captureLogs(), captureLogs(beeper)];
  beeper.beep('info', 'once');
  expect(all).toHaveLoggedExactly(['once']);
  expect(one.all[0]).toBe(all.all[0]);
});

test('a source can be removed', () => {
  registerSource(definition)();
  expect(() => captureLogs(new Beeper())).toThrow(
    'an instance of Beeper is not a supported logger',
  );
});

test.each([
  [{ name: 'pino' }, "'pino' is built in"],
  [{ name: '' }, 'name must be a non-empty string'],
  [{ attach: undefined }, 'attach must be a function'],
  [{ atachAll() {} }, "Did you mean 'attachAll'?"],
])('%o is refused', (change, message) => {
  expect(() => registerSource({ ...definition, ...change })).toThrow(message);
});

test('a source that cannot be detached is refused', () => {
  registerSource({ ...definition, attach() {} });
  expect(() => captureLogs(new Beeper())).toThrow('must return a function that detaches it');
});
