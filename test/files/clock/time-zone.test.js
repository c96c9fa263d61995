import { join } from 'node:path';
import log4js from 'log4js';
import { mountLogDir, useClock } from 'logwitness/files';
import { expect, test } from 'vitest';

test('the zone is UTC unless one is given, and comes back', () => {
  const offset = new Date(0).getTimezoneOffset();
  const tokyo = useClock({ now: 0, timeZone: 'Asia/Tokyo' });
  expect(new Date().getHours()).toBe(9);
  tokyo.close();
  expect(new Date(0).getTimezoneOffset()).toBe(offset);
  useClock({ now: 0 });
  expect(new Date().getHours()).toBe(0);
});

test.each([
  ['Europe/Berlin', '2026-06-30T22:00:00.000Z'],
  ['Asia/Kolkata', '2026-06-30T18:30:00.000Z'],
  ['america/new_york', '2026-07-01T04:00:00.000Z'],
  ['Etc/UTC', '2026-07-01T00:00:00.000Z'],
])('a time with no offset is local in %s', (timeZone, utc) => {
  useClock({ now: '2026-07-01', timeZone });
  expect(new Date().toISOString()).toBe(utc);
});

test.each([
  ['Europe/Berlin', '2026-03-29', 23],
  ['Europe/Berlin', '2026-10-25', 25],
  ['America/New_York', '2026-03-08', 23],
  ['Australia/Sydney', '2026-04-05', 25],
  ['UTC', '2026-03-29', 24],
])("in %s, log4js's file for %s holds %i hourly lines", async (timeZone, day, hours) => {
  const clock = useClock({ now: day, timeZone });
  const dir = mountLogDir();
  log4js.configure({
    appenders: { file: { type: 'dateFile', filename: join(dir.path, 'app.log') } },
    categories: { default: { appenders: ['file'], level: 'info' } },
  });
  for (let hour = 0; hour < 26; hour++) {
    log4js.getLogger().info('tick');
    await clock.advance('1h');
  }

  expect(dir).toHaveLogFiles({
    [`app.log.${day}`]: Array(hours).fill(/tick/),
    'app.log': Array(26 - hours).fill(/tick/),
  });
  await new Promise((resolve) => log4js.shutdown(resolve));
});

test('an unknown zone is refused with the nearest, and leaves the clock free', () => {
  expect(() => useClock({ timeZone: 'Berlin' })).toThrow("Did you mean 'Europe/Berlin'?");
  expect(() => useClock({ timeZone: 'Europe/Berln' })).toThrow("Did you mean 'Europe/Berlin'?");
  expect(() => useClock({ timeZone: 1 })).toThrow('timeZone must be a name');
  expect(useClock({ now: 7 }).now).toBe(7);
});
