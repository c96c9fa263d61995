import { types } from 'node:util';
import { snapshot } from '../../../event/snapshot.ts';
import { isObject } from '../../../event/values.ts';

// `JSON.stringify` throws for cycles and BigInt, and drops what is in a Map, a Set or an Error.

/** Data that is deeper than this may be circular, so it is copied first. */
const MAX_DIRECT_DEPTH = 12;
/** Objects that share parts can unfold into more text than there is memory. */
const MAX_OBJECTS = 250_000;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON has to escape these
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;

interface Walk {
  /** Whether the value is a snapshot, which has no cycles, getters or class instances. */
  isCopy: boolean;
  objectsLeft: number;
}

const NEEDS_COPY = Symbol('needs a copy');

export function jsonString(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** Any value as JSON on one line, or undefined for undefined. Never throws. */
export function jsonValue(value: unknown): string | undefined {
  if (!isObject(value)) return scalar(value);
  try {
    return write(value, { isCopy: false, objectsLeft: 1000 }, 0);
  } catch {
    return write(snapshot(value), { isCopy: true, objectsLeft: MAX_OBJECTS }, 0);
  }
}

/** `,"name":value`, or nothing for undefined. `name` needs no escapes. */
export function member(name: string, value: unknown): string {
  return value === undefined ? '' : `,"${name}":${jsonValue(value)}`;
}

function scalar(value: unknown): string | undefined {
  if (typeof value === 'string') return jsonString(value);
  if (typeof value === 'number') return Number.isFinite(value) ? `${value}` : `"${value}"`;
  if (value === undefined) return undefined;
  if (value === null || typeof value === 'boolean') return `${value}`;
  // A BigInt is a string, since most readers would round a number of its size.
  return jsonString(String(snapshot(value)));
}

function write(value: unknown, walk: Walk, depth: number): string | undefined {
  if (!isObject(value)) return scalar(value);
  walk.objectsLeft--;
  if (walk.isCopy) {
    if (walk.objectsLeft < 0) return '"[Truncated]"';
    const simpler = simplify(value);
    if (simpler !== value) return write(simpler, walk, depth);
  } else if (depth > MAX_DIRECT_DEPTH || walk.objectsLeft < 0 || !isData(value)) {
    if (types.isDate(value)) return scalar(value.toJSON());
    throw NEEDS_COPY;
  }

  let text = '';
  if (Array.isArray(value)) {
    for (const item of value) text += `${text && ','}${write(item, walk, depth + 1) ?? 'null'}`;
    return `[${text}]`;
  }
  for (const key of Object.keys(value)) {
    const json = write(value[key], walk, depth + 1);
    if (json !== undefined) text += `${text && ','}${jsonString(key)}:${json}`;
  }
  return `{${text}}`;
}

function isData(value: Record<PropertyKey, unknown>): boolean {
  if (Array.isArray(value)) return true;
  return Object.getPrototypeOf(value) === Object.prototype && value.toJSON === undefined;
}

/** What stands for the types that a snapshot keeps and JSON lacks. */
function simplify(value: object): unknown {
  if (types.isDate(value)) return value.toJSON();
  if (types.isRegExp(value)) return String(value);
  if (types.isUint8Array(value)) return Buffer.from(value).toString('base64');
  if (types.isSet(value) || types.isTypedArray(value)) return [...value];
  if (!types.isMap(value)) return value;
  const entries = [...value];
  return entries.every(([key]) => typeof key === 'string') ? Object.fromEntries(entries) : entries;
}
