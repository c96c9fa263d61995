import { createLoggingContext } from 'logwitness/logging';
import { onTestFinished } from 'vitest';

/** A context of its own for one test, with its status reports collected in `reports`. */
export async function contextWith(config) {
  const reports = [];
  const context = createLoggingContext({ onStatus: (event) => reports.push(event.message) });
  onTestFinished(() => context.shutdown().catch(() => {}));
  if (config) await context.configure(config);
  const lines = (name) => context.getAppender(name).text.split('\n').slice(0, -1);
  return { context, reports, lines, log: context.getLogger('app') };
}

export const writer = (layout = '%m%n', more = {}) => ({ type: 'writer', layout, ...more });

/** A configuration whose root sends everything to one appender, 'out'. */
export const only = (out, more = {}) => ({
  appenders: { out },
  root: { level: 'all', appenders: ['out'] },
  ...more,
});

/** An appender that notes each step of its life. `start` may be a promise to wait for. */
export function probe({ start, stop } = {}) {
  const steps = [];
  return {
    steps,
    start() {
      if (!start) return void steps.push('start');
      return start.then(() => void steps.push('start'));
    },
    append: (event) => void steps.push(event.message),
    stop() {
      steps.push('stop');
      return stop;
    },
  };
}

export function deferred() {
  const result = {};
  result.promise = new Promise((resolve, reject) => Object.assign(result, { resolve, reject }));
  return result;
}

export const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];

export function logEachLevel(log) {
  for (const level of LEVELS) log[level](level);
}
