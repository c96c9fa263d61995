/** The words and week rules of a locale. */
export interface Calendar {
  months(style: TextStyle): string[];
  /** From Sunday. */
  weekdays(style: TextStyle): string[];
  dayPeriods(): string[];
  /** 0 is Sunday. */
  firstDay: number;
  /** How many days of a year or month its first week holds at least. */
  minimalDays: number;
}

export type TextStyle = 'short' | 'long';

interface WeekInfo {
  firstDay: number;
  minimalDays?: number;
}

const DAY = 86_400_000;
const MONTHS =
  'January February March April May June July August September October November December';
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday';

const english = (words: string) => (style: TextStyle) =>
  words.split(' ').map((word) => (style === 'short' ? word.slice(0, 3) : word));

const US_ENGLISH: Calendar = {
  months: english(MONTHS),
  weekdays: english(WEEKDAYS),
  dayPeriods: () => ['AM', 'PM'],
  firstDay: 0,
  minimalDays: 1,
};

/** Reads 'de-DE' or 'de_DE'. The default is US English on every machine. */
export function readCalendar(name?: string): Calendar {
  if (name === undefined) return US_ENGLISH;
  const locale = readLocale(name) as Intl.Locale & {
    weekInfo?: WeekInfo;
    getWeekInfo?(): WeekInfo;
  };
  const week = locale.getWeekInfo?.() ?? locale.weekInfo ?? { firstDay: 7 };
  const words = (type: string, options: Intl.DateTimeFormatOptions, times: number[]): string[] => {
    const settings = { ...options, timeZone: 'UTC', calendar: 'gregory' };
    const format = new Intl.DateTimeFormat(locale.toString(), settings);
    return times.map(
      (time) => format.formatToParts(time).find((p) => p.type === type)?.value ?? '',
    );
  };
  const steps = (length: number, first: number, step: number): number[] =>
    Array.from({ length }, (_, index) => (first + index * step) * DAY);
  return {
    months: (month) => words('month', { month }, steps(12, 0, 31)),
    weekdays: (weekday) => words('weekday', { weekday }, steps(7, 3, 1)),
    dayPeriods: () => words('dayPeriod', { hour: 'numeric', hour12: true }, steps(2, 0.375, 0.25)),
    firstDay: week.firstDay % 7,
    minimalDays: week.minimalDays ?? (week.firstDay === 1 ? 4 : 1),
  };
}

// In the functions below, the UTC parts of `wall` are what the zone's clocks show.

export function dayOfYear(wall: Date): number {
  return Math.floor((wall.getTime() - Date.UTC(wall.getUTCFullYear(), 0, 1)) / DAY) + 1;
}

/** The day that decides which year and month the week of `wall` belongs to. */
export function decidingDay(wall: Date, calendar: Calendar): Date {
  const intoWeek = (wall.getUTCDay() - calendar.firstDay + 7) % 7;
  return new Date(wall.getTime() + (7 - calendar.minimalDays - intoWeek) * DAY);
}

/** 0 for the days before the month's first week. */
export function weekOfMonth(wall: Date, calendar: Calendar): number {
  const ahead = (decidingDay(wall, calendar).getTime() - wall.getTime()) / DAY;
  return Math.max(0, Math.ceil((wall.getUTCDate() + ahead) / 7));
}

function readLocale(name: string): Intl.Locale {
  try {
    const [tag] = Intl.DateTimeFormat.supportedLocalesOf(name.replaceAll('_', '-'));
    if (tag !== undefined) return new Intl.Locale(tag);
  } catch {
    // A malformed tag gets the same answer as an unknown one.
  }
  throw new TypeError(`Unknown locale '${name}'. Use a language tag such as 'de-DE'.`);
}
