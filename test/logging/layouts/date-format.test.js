import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { dateFormat } from '../../../src/logging/layouts/date/format.ts';
import { SEEDED, TIME } from './support.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['yyyy', 'year'],
  ['yyyy/MM', 'month'],
  ['YYYY-ww', 'week'],
  ["yyyy-MM-dd 'Hms'", 'day'],
  ['dd-a', 'halfDay'],
  ['HH-yyyy', 'hour'],
  ['HHmm', 'minute'],
  ['UNIX', 'second'],
  ['ISO8601', 'millisecond'],
  ["'log'XXX", undefined],
])('the smallest unit of %s is %s', (pattern, unit) => {
  expect(dateFormat(pattern).unit).toBe(unit);
});

test.each([
  'ISO8601_OFFSET_DATE_TIME_HHCMM',
  "EEE, d MMMM yy h 'o''clock' a z",
  'YYYY.ww (D) Z',
  'UNIX_MILLIS',
])('the regex of %s matches all that it prints, and nothing longer', (pattern) => {
  const { format, regExpSource } = dateFormat(pattern, { timeZone: 'America/St_Johns' });
  const regex = new RegExp(`^${regExpSource}$`);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 4e12 }), (time) => {
      expect(format(time)).toMatch(regex);
      expect(`${format(time)}.gz`).not.toMatch(regex);
    }),
    SEEDED,
  );
});

test('times in any order are printed as toISOString prints them', () => {
  const { format } = dateFormat("yyyy-MM-dd'T'HH:mm:ss.SSSX", { timeZone: 'UTC' });
  const near = fc.integer({ min: TIME - 2000, max: TIME + 2000 });
  fc.assert(
    fc.property(fc.oneof(near, fc.integer({ min: -1e12, max: 4e12 })), (time) => {
      expect(format(time)).toBe(new Date(time).toISOString());
    }),
    SEEDED,
  );
});

test('the hour that comes twice in autumn differs by its offset', () => {
  const { format } = dateFormat('HH:mmXXX', { timeZone: 'Europe/Berlin' });
  const times = ['2026-10-25T00:30Z', '2026-10-25T01:30Z'].map((time) => format(Date.parse(time)));
  expect(times).toEqual(['02:30+02:00', '02:30+01:00']);
});

test("it follows a change of the process's zone, also within one millisecond", () => {
  const { format } = dateFormat('HH:mm');
  vi.stubEnv('TZ', 'UTC');
  expect(format(TIME)).toBe('14:07');
  vi.stubEnv('TZ', 'Asia/Kolkata');
  expect(format(TIME)).toBe('19:37');
});

test('names and weeks follow the locale', () => {
  const newYear = Date.parse('2027-01-01T12:00Z');
  const print = (locale) => dateFormat('EEEE YYYY-ww', { timeZone: 'UTC', locale }).format(newYear);
  expect([print(), print('de_DE')]).toEqual(['Friday 2027-01', 'Freitag 2026-53']);
});
