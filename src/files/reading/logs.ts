import type { LogEvent } from '../../event/event.ts';
import { eventFromLine } from '../../event/line.ts';
import { LOG_EVENTS, type Logs, logsOf } from '../../recording/logs.ts';
import { Recorder } from '../../recording/recorder.ts';
import { waitFor } from '../../recording/wait.ts';
import { holdsLog, type LogFile, unreadable } from './subject.ts';

interface LogsSource {
  opener: string;
  limit: number | undefined;
  /** The files as they are, even in mid-write. */
  peek(): readonly LogFile[];
  /** The files, if they can be judged now. */
  read(): readonly LogFile[];
  settle(): Promise<void>;
  notes(): string[];
}

/** The lines of a folder's files as events, oldest first. */
export function folderLogs({ opener, limit, peek, read, settle, notes }: LogsSource): Logs {
  /** The lines that were there at the last `clear`, each with how often. */
  let cleared = new Map<string, number>();
  let parsed: { files: readonly LogFile[]; events: LogEvent[] } | undefined;

  const mirror = (filesNow: () => readonly LogFile[]): Recorder<LogEvent> => {
    let shown: LogEvent[] | undefined;
    const recorder: Recorder<LogEvent> = new Recorder(LOG_EVENTS, {
      opener,
      limit,
      notes,
      refresh() {
        const files = filesNow().filter(holdsLog);
        if (!parsed || !haveSameLines(parsed.files, files)) {
          parsed = { files, events: eventsOf(files, new Map(cleared)) };
        }
        if (shown !== parsed.events) recorder.replace(parsed.events);
        shown = parsed.events;
      },
      onClear() {
        [cleared, parsed] = [new Map(), undefined];
        for (const { lines } of filesNow().filter(holdsLog)) {
          for (const line of lines) cleared.set(line, (cleared.get(line) ?? 0) + 1);
        }
      },
    });
    return recorder;
  };

  const judged = mirror(() => {
    const files = read();
    const broken = files.find((file) => file.problem && holdsLog(file));
    if (broken) throw unreadable(broken);
    return files;
  });
  // A wait looks at files that are still being written.
  const awaited = mirror(peek);
  const extras: Pick<Logs, 'waitFor'> = {
    waitFor: (query, options) =>
      waitFor(awaited, query, options).then((events) => settle().then(() => events)),
  };
  return logsOf(judged, extras);
}

function haveSameLines(a: readonly LogFile[], b: readonly LogFile[]): boolean {
  return a.length === b.length && a.every(({ lines }, index) => lines === b[index]?.lines);
}

/** A line with no time of its own stays behind the one before it. Uses up `skipped`. */
function eventsOf(files: readonly LogFile[], skipped: Map<string, number>): LogEvent[] {
  const placed: { event: LogEvent; place: number }[] = [];
  let place = -Infinity;
  for (const { lines, modified } of files) {
    const start = placed.length;
    let time: number | undefined;
    for (const line of lines) {
      const skips = skipped.size > 0 ? (skipped.get(line) ?? 0) : 0;
      if (skips > 0) skipped.set(line, skips - 1);
      if (skips > 0 || line.trim() === '') continue;

      const event = eventFromLine(line, 'file', Number.NaN);
      if (Number.isNaN(event.time)) event.time = time ?? Math.floor(modified);
      else {
        if (time === undefined)
          for (const heading of placed.slice(start)) heading.place = event.time;
        [time, place] = [event.time, event.time];
      }
      placed.push({ event, place });
    }
  }
  return placed.sort((a, b) => (a.place === b.place ? 0 : a.place - b.place)).map((it) => it.event);
}
