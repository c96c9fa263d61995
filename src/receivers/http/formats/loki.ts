import type { LogEvent } from '../../../event/event.ts';
import { parseRecord } from '../../../event/line.ts';
import { Unreadable } from '../../problems.ts';
import { parseJson } from '../json-values.ts';
import { decodeProtobuf, type Schema } from '../protobuf.ts';
import {
  eventOfRecord,
  type Format,
  type Json,
  objectOf,
  objectsIn,
  type Shipment,
  timeOfNanos,
} from './format.ts';

const ENTRY: Schema = {
  1: ['timestamp', () => ({ 1: ['seconds', 'int'], 2: ['nanos', 'int'] })],
  2: ['line', 'string'],
  3: ['metadata', () => ({ 1: ['name', 'string'], 2: ['value', 'string'] }), 'list'],
};
const STREAM: Schema = { 1: ['labels', 'string'], 2: ['entries', () => ENTRY, 'list'] };
const REQUEST: Schema = { 1: ['streams', () => STREAM, 'list'] };

/** Each try parses the rest of the line, so there must not be one for every brace. */
const MAX_TRIES = 20;

export const loki: Format = (objects, path) => {
  const isPush = ({ streams }: Json): boolean =>
    Array.isArray(streams) && (path.endsWith('/push') || 'values' in objectOf(streams[0]));
  if (!objects.every(isPush)) return undefined;
  const streams = objects.flatMap((object) => objectsIn(object.streams, 'streams'));
  const events = streams.flatMap(({ stream, values }) => {
    if (!Array.isArray(values) || !values.every((entry) => typeof entry?.[1] === 'string')) {
      throw new Unreadable('The values of a Loki stream are not a list of [time, line].');
    }
    return values.map((entry) =>
      eventOf(entry[1], { ...objectOf(stream), ...objectOf(entry[2]) }, timeOfNanos(entry[0])),
    );
  });
  return { events: inTimeOrder(events), answer: '' };
};

export function lokiProtobuf(bytes: Buffer): Shipment {
  const { streams } = decodeProtobuf(bytes, REQUEST);
  const events = objectsIn(streams, 'streams').flatMap((stream) => {
    const labels = labelsOf(String(stream.labels ?? ''));
    return objectsIn(stream.entries, 'entries').map(({ timestamp, line = '', metadata }) => {
      const { seconds = 0, nanos = 0 } = objectOf(timestamp);
      const time = Number(seconds) * 1000 + Math.floor(Number(nanos) / 1e6);
      const pairs = objectsIn(metadata, 'metadata').map(({ name, value }) => [name, value]);
      return eventOf(String(line), { ...labels, ...Object.fromEntries(pairs) }, time || undefined);
    });
  });
  return { events: inTimeOrder(events), answer: '' };
}

/** A push groups its lines by label, and so by level. Their times give the order they were logged in. */
function inTimeOrder(events: LogEvent[]): LogEvent[] {
  return events.sort((a, b) => a.time - b.time);
}

/** Reads `{level="info",app="billing"}`. */
function labelsOf(text: string): Json {
  const pairs = text.matchAll(/[{,]\s*([\w.-]+)=("[^"\\]*(?:\\.[^"\\]*)*")/g);
  return Object.fromEntries(
    Array.from(pairs, ([, name, quoted = '']) => [name, parseJson(quoted) ?? quoted.slice(1, -1)]),
  );
}

function eventOf(line: string, labels: Json, time: number | undefined): LogEvent {
  const record = parseRecord(line) ?? splitLine(line);
  return { ...eventOfRecord({ ...labels, ...record }, time), raw: line };
}

/** winston-loki writes the message, a space, and the other properties as JSON. */
function splitLine(line: string): Json {
  let at = line.endsWith('}') ? line.indexOf(' {"') : -1;
  for (let tries = 0; at >= 0 && tries < MAX_TRIES; tries++, at = line.indexOf(' {"', at + 1)) {
    const rest = parseRecord(line.slice(at + 1));
    if (rest && !('message' in rest || 'msg' in rest))
      return { ...rest, message: line.slice(0, at) };
  }
  return { message: line };
}
