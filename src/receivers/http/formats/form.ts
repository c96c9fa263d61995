import { URLSearchParams } from 'node:url';
import type { LogEvent } from '../../../event/event.ts';
import { eventOfRecord, type Json } from './format.ts';

/** Reads a query string or a form. A repeated name gives a list. */
export function parseForm(text: string): Record<string, string | string[]> {
  const values = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(text)) {
    if (!values.get(name)?.push(value)) values.set(name, [value]);
  }
  return Object.fromEntries(
    Array.from(values, ([name, list]) => [name, list.length > 1 ? list : (list[0] as string)]),
  );
}

export function eventOfForm(form: Json): LogEvent {
  return 'levelno' in form && 'created' in form ? eventOfPython(form) : eventOfRecord(form);
}

/** Python's HTTPHandler sends a record's attributes, each as its `str`. */
function eventOfPython(form: Json): LogEvent {
  const present = Object.entries(form).filter(([, value]) => value !== 'None');
  const { created, threadName, exc_text: stack, process: _, ...rest } = Object.fromEntries(present);
  // `message` is there once a formatter has filled the placeholders of `msg`.
  const { message = rest.msg, msg: __, thread: ___, ...others } = rest;
  const time = Math.round(Number(created) * 1000) || undefined;
  const event = eventOfRecord(
    { ...others, message, ...(threadName ? { thread: threadName } : {}) },
    time,
  );
  if (typeof stack === 'string') {
    const [, name = 'Error', text = ''] = /\n([\w.]+)(?:: (.*))?$/.exec(stack.trimEnd()) ?? [];
    event.error = { name, message: text, stack };
  }
  return event;
}
