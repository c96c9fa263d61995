import { reasonOf } from '../../status.ts';

export interface Cron {
  /** The first firing after `time`. Infinity if there is none. */
  next(time: number): number;
  /** The last firing at or before `time`. */
  previous(time: number): number | undefined;
}

/** Reads Quartz's six or seven fields, where Sunday is 1, or Unix's five, where it is 0. */
export function readCron(schedule: string): Cron {
  const { Cron } = require('croner') as typeof import('croner');
  const fields = schedule.trim().split(/\s+/);
  try {
    const { length } = fields;
    if (length < 5 || length > 7) throw new Error(`it has ${length} field${length > 1 ? 's' : ''}`);
    // Without a function to call, it starts no timer.
    const cron = new Cron(fields.join(' ').replaceAll('?', '*'), {
      alternativeWeekdays: length > 5,
      sloppyRanges: true,
    });
    if (!cron.nextRun(new Date(0))) throw new Error('it names no time that exists');
    return {
      next: (time) => cron.nextRun(new Date(time))?.getTime() ?? Infinity,
      previous: (time) =>
        cron.previousRuns(1, new Date(Math.floor(time / 1000) * 1000 + 1000))[0]?.getTime(),
    };
  } catch (error) {
    const reason = reasonOf(error).replace(/^CronPattern: |\.$/g, '');
    throw new TypeError(
      `'${schedule}' is not a cron schedule: ${reason}. Give second, minute, hour, day, month and weekday, as in '0 0 * * * ?' for every hour.`,
    );
  }
}
