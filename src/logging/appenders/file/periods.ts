import type { DateFormat, TimeUnit } from '../../layouts/date/format.ts';

export interface Period {
  /** The first instant of the next one. */
  end: number;
  /** The start of its last unit, which its archives are named for. */
  date: number;
}

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** The length of the units that are shorter than a day, and how many make the next unit up. */
const CLOCK_UNITS: Partial<Record<TimeUnit, [length: number, cycle: number]>> = {
  millisecond: [1, 1000],
  second: [1000, 60],
  minute: [60_000, 60],
  hour: [HOUR, 24],
};

/** The period that starts with the unit that `time` is in, by the clocks of the date's zone. */
export function periodAt(
  time: number,
  date: DateFormat,
  interval: number,
  modulate: boolean,
): Period {
  const { offsetAt } = date;
  const wall = time + offsetAt(time);
  const steps = (position: number): number => interval - (modulate ? position % interval : 0);
  const [length, cycle] = CLOCK_UNITS[date.unit as TimeUnit] ?? [];
  if (!length || !cycle) {
    const after = (units: typeof steps, since: number): number =>
      instantOf(calendarEnd(wall, date, units), since, offsetAt);
    return { end: after(steps, time), date: after((position) => steps(position) - 1, -Infinity) };
  }
  const count = Math.floor(wall / length);
  const wallEnd = (count + steps(count % cycle)) * length;
  const isAligned = modulate && interval > 1 && length === HOUR;
  const end = isAligned ? instantOf(wallEnd, time, offsetAt) : time + wallEnd - wall;
  // When the clocks go back, an hour comes twice under one name.
  const isRepeated = length === HOUR && date.format(end) === date.format(end - 1);
  return isRepeated ? periodAt(end, date, 1, false) : { end, date: end - length };
}

/** In this function, times are what the zone's clocks show, read as UTC. */
function calendarEnd(wall: number, date: DateFormat, steps: (position: number) => number): number {
  const now = new Date(wall);
  const [year, month, day] = [now.getUTCFullYear(), now.getUTCMonth(), now.getUTCDate()];
  const dayOfYear = Math.floor((wall - Date.UTC(year, 0, 1)) / DAY) + 1;
  switch (date.unit) {
    case 'year':
      return Date.UTC(year + steps(year), 0, 1);
    case 'month':
      return Date.UTC(year, month + steps(month), 1);
    case 'week': {
      const intoWeek = (now.getUTCDay() - date.firstDayOfWeek + 7) % 7;
      const week = Math.ceil((dayOfYear + 6 - intoWeek) / 7);
      return Date.UTC(year, month, day - intoWeek + 7 * steps(week));
    }
    case 'halfDay': {
      const half = Math.floor(now.getUTCHours() / 12);
      return Date.UTC(year, month, day, 12 * (half + steps(half)));
    }
    default:
      return Date.UTC(year, month, day + steps(dayOfYear));
  }
}

/** When the clocks first reach `wall` after `after`. They may show it twice, or skip it. */
function instantOf(wall: number, after: number, offsetAt: (time: number) => number): number {
  const candidates = [wall - offsetAt(wall - DAY), wall - offsetAt(wall + DAY)];
  const reached = candidates.filter((time) => time > after && time + offsetAt(time) >= wall);
  return reached.length > 0 ? Math.min(...reached) : Math.max(...candidates);
}
