import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import winston from 'winston';

/** A pino destination that keeps its lines. */
export function pinoSink() {
  const lines = [];
  return {
    lines,
    writable: true,
    write: (line) => lines.push(line),
    get messages() {
      return lines.map((line) => JSON.parse(line).msg);
    },
  };
}

/** A winston transport that keeps its messages, and counts how often it is closed. */
export function winstonSink(options) {
  const transport = new winston.Transport({
    log(info, done) {
      transport.messages.push(info.message);
      transport.lines.push(info[Symbol.for('message')]);
      done();
    },
    close: () => transport.closed++,
    ...options,
  });
  return Object.assign(transport, { messages: [], lines: [], closed: 0 });
}

/** A log4js configuration whose one appender keeps its messages, and counts its shutdowns. */
export function log4jsSink(level = 'info', categories = {}) {
  const sink = { messages: [], closed: 0 };
  const shutdown = (done) => {
    sink.closed++;
    done();
  };
  const append = (event) => sink.messages.push(event.data[0]);
  const type = { configure: () => Object.assign((event) => append(event), { shutdown }) };
  sink.config = {
    appenders: { sink: { type } },
    categories: { default: { appenders: ['sink'], level }, ...categories },
  };
  return sink;
}

/** A path in a real folder that is removed after the test. */
export function scratchFile(name = 'app.log') {
  const folder = mkdtempSync(join(tmpdir(), 'logwitness-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}
