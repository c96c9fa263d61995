import { unknownNameAmong } from '../mistakes.ts';

export interface Zone {
  /** Milliseconds ahead of UTC at this instant. */
  offsetAt(time: number): number;
  nameAt(time: number, style: NameStyle): string;
}

export type NameStyle = 'id' | 'short' | 'long';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
// Each of these knows the abbreviations of its own region only.
const ABBREVIATING_LOCALES = ['en-US', 'en-GB', 'en-IN', 'en-AU', 'en-ZA', 'en-CA', 'en-SG'];

/** Reads an IANA name or an offset such as 'GMT+2'. With no name, follows the process's zone. */
export function readZone(name?: string): Zone {
  if (name === undefined) return processZone();
  const fixed = /^(?:GMT|UTC|UT)?([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?$/i.exec(name);
  if (fixed) {
    const minutes = Number(fixed[2]) * 60 + Number(fixed[3] ?? 0);
    const offset = (fixed[1] === '-' ? -minutes : minutes) * MINUTE;
    return { offsetAt: () => offset, nameAt: () => `GMT${offsetText(offset, ':')}` };
  }
  if (/^(?:UTC|Z|GMT)$/i.test(name)) {
    const isGmt = name.toUpperCase() === 'GMT';
    const long = isGmt ? 'Greenwich Mean Time' : 'Coordinated Universal Time';
    const short = isGmt ? 'GMT' : 'UTC';
    return { offsetAt: () => 0, nameAt: (_, style) => (style === 'long' ? long : short) };
  }
  return namedZone(name);
}

/** '+0530', or with a separator '+05:30'. */
export function offsetText(offset: number, separator: string): string {
  const minutes = Math.floor(Math.abs(offset) / MINUTE);
  const parts = [Math.floor(minutes / 60), minutes % 60];
  return (offset < 0 ? '-' : '+') + parts.map((n) => String(n).padStart(2, '0')).join(separator);
}

function processZone(): Zone {
  const date = new Date(0);
  const names = new Map<string, string>();
  return {
    offsetAt(time) {
      date.setTime(time);
      return Math.round(-date.getTimezoneOffset() * MINUTE);
    },
    nameAt(time, style) {
      if (style === 'id') return lookUpName(undefined, time, style);
      date.setTime(time);
      // After the clock time comes 'GMT+0100 (Central European Standard Time)'.
      const key = style + date.toTimeString().slice(8);
      return remember(names, key, () => lookUpName(undefined, time, style));
    },
  };
}

function namedZone(timeZone: string): Zone {
  const format = offsetFormat(timeZone);
  const names = new Map<string, string>();
  let knownMinute = Number.NaN;
  let offset = 0;
  const offsetAt = (time: number): number => {
    const minute = Math.floor(time / MINUTE);
    if (minute !== knownMinute && Number.isFinite(minute)) {
      const [, sign, h = 0, m = 0, s = 0] =
        /GMT(?:([+−-])(\d+):(\d+)(?::(\d+))?)?/.exec(format.format(time)) ?? [];
      offset = (sign === '+' ? 1000 : -1000) * (Number(h) * 3600 + Number(m) * 60 + Number(s));
      knownMinute = minute;
    }
    return offset;
  };
  return {
    offsetAt,
    nameAt(time, style) {
      const key = `${style} ${offsetAt(time)} ${Math.floor(time / (365 * DAY))}`;
      return remember(names, key, () => lookUpName(timeZone, time, style));
    },
  };
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    throw new TypeError(
      `${unknownNameAmong('time zone', timeZone, Intl.supportedValuesOf('timeZone'))} Use a name such as 'Europe/Berlin', 'UTC' or 'GMT+2'.`,
    );
  }
}

function lookUpName(timeZone: string | undefined, time: number, style: NameStyle): string {
  if (style === 'id') return timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const ask = (locale: string, timeZoneName: 'short' | 'long'): string =>
    new Intl.DateTimeFormat(locale, { timeZone, timeZoneName })
      .formatToParts(time)
      .find((part) => part.type === 'timeZoneName')?.value ?? '';
  const long = ask('en-US', 'long');
  if (style === 'long' || /\d/.test(long)) return long;
  for (const locale of ABBREVIATING_LOCALES) {
    const short = ask(locale, 'short');
    if (!/\d/.test(short)) return short;
  }
  return long.replace(/[^A-Z]/g, '');
}

function remember(known: Map<string, string>, key: string, find: () => string): string {
  const value = known.get(key) ?? find();
  known.set(key, value);
  return value;
}
