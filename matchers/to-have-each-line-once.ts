import { count } from '../src/common/names.ts';
import { eventFromLine } from '../src/event/line.ts';
import { holdsLog, type LogFile, unreadable } from '../src/files/reading/subject.ts';
import { clip } from '../src/recording/report/show.ts';
import { describeFile, folderMatcher, section } from './support/folder-matcher.ts';
import { showLine } from './support/line-diff.ts';
import { checkLineList, isEventQuery, type LineQuery, matchesLine } from './support/lines.ts';

/** One of the lines asked for. A string that is listed twice is wanted twice. */
interface Tally {
  query: LineQuery;
  wanted: number;
  found: number;
}

const MAX_PLACES = 4;

export const toHaveEachLineOnce = folderMatcher(
  'toHaveEachLineOnce',
  'lines',
  (all, [lines], isNot) => {
    checkLineList(lines, 'the lines');
    if (lines.length === 0)
      throw new TypeError('the list of lines is empty, so it asserts nothing.');
    const files = all.filter(holdsLog);
    const broken = files.filter(({ problem }) => problem);
    if (broken[0] && isNot) throw unreadable(broken[0]);

    const { tallies, shared } = tally(lines, files);
    const lost = tallies.filter(({ found, wanted }) => found < wanted);
    const doubled = tallies.filter(({ found, wanted }) => found > wanted);
    const pass = lost.length + doubled.length + broken.length + shared.length === 0;

    return {
      pass,
      explain(palette) {
        const total = count(lines.length, 'line');
        if (pass) return [`None of the ${total} is lost or doubled.`];
        const showLost = ({ query, wanted, found }: Tally): string =>
          palette.expected(showLine(query)) +
          (found > 0 ? `, found ${found} of ${wanted} times` : '');
        const showDoubled = ({ query, found }: Tally): string =>
          `${palette.received(showLine(query))}, ${found} times: ${placesOf(query, found, files)}`;
        return [
          `Of ${total}, ${lost.length.toLocaleString('en-US')} lost and ${doubled.length.toLocaleString('en-US')} doubled.`,
          section('Lost:', lost, showLost, palette),
          section('Doubled:', doubled, showDoubled, palette),
          section(
            'One line cannot stand for several of those asked for:',
            shared,
            showLine,
            palette,
          ),
          section('Could not be searched:', broken, describeFile, palette),
        ];
      },
    };
  },
);

/** Looks strings and messages up, and tries only the other queries on every line. */
function tally(
  queries: readonly LineQuery[],
  files: readonly LogFile[],
): { tallies: Tally[]; shared: string[] } {
  const byQuery = new Map<LineQuery, Tally>();
  const byMessage = new Map<string, Tally[]>();
  const others: Tally[] = [];
  for (const query of queries) {
    const known = byQuery.get(query);
    if (known) {
      known.wanted++;
      continue;
    }
    const entry = { query, wanted: 1, found: 0 };
    byQuery.set(query, entry);
    if (isEventQuery(query) && typeof query.message === 'string') {
      const list = byMessage.get(query.message) ?? [];
      list.push(entry);
      byMessage.set(query.message, list);
    } else if (typeof query !== 'string') others.push(entry);
  }

  const shared: string[] = [];
  for (const { lines } of files) {
    for (const line of lines) {
      const exact = byQuery.get(line);
      let matches = exact ? 1 : 0;
      if (exact) exact.found++;
      const named = byMessage.size > 0 && byMessage.get(eventFromLine(line, 'file', 0).message);
      for (const entry of named ? [...named, ...others] : others) {
        if (!matchesLine(entry.query, line)) continue;
        entry.found++;
        matches++;
      }
      if (matches > 1) shared.push(line);
    }
  }
  return { tallies: [...byQuery.values()], shared };
}

function placesOf(query: LineQuery, total: number, files: readonly LogFile[]): string {
  const places: string[] = [];
  for (const { name, lines } of files) {
    for (
      let index = 0;
      index < lines.length && places.length < Math.min(total, MAX_PLACES);
      index++
    ) {
      if (matchesLine(query, lines[index] as string))
        places.push(`${clip(name)} line ${index + 1}`);
    }
  }
  return places.join(', ') + (total > MAX_PLACES ? ', …' : '');
}
