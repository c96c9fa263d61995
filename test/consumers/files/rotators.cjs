// Real rotators, each with a time and a size scenario where it has them, for every runner to share.
const { once } = require('node:events');
const { join } = require('node:path');
const { getFileSink, getRotatingFileSink, getTimeRotatingFileSink } = require('@logtape/file');
const bunyan = require('bunyan');
const log4js = require('log4js');
const pino = require('pino');
const pinoRoll = require('pino-roll');
const { createStream } = require('rotating-file-stream');
const winston = require('winston');
const DailyRotateFile = require('winston-daily-rotate-file');

const NOW = '2026-03-01T12:00:00Z';
const line = (number) => `line ${number} `.padEnd(29, '.');

function withWinston(transport) {
  const format = winston.format.printf(({ message }) => message);
  const logger = winston.createLogger({ format, transports: [transport] });
  return { log: (text) => logger.info(text), stop: () => void logger.close() };
}

function withLog4js(appender) {
  log4js.configure({
    appenders: { file: { layout: { type: 'messagePassThrough' }, ...appender } },
    categories: { default: { appenders: ['file'], level: 'info' } },
  });
  return {
    log: (text) => log4js.getLogger('app').info(text),
    stop: () => new Promise((resolve) => log4js.shutdown(resolve)),
  };
}

function withStream(stream, log = (text) => stream.write(`${text}\n`)) {
  return { log, stop: () => void stream.end() };
}

async function withPinoRoll(options) {
  const stream = await pinoRoll(options);
  await once(stream, 'ready');
  const logger = pino({ base: null, timestamp: false }, stream);
  return withStream(stream, (text) => logger.info(text));
}

function withLogTape(create) {
  const sink = create({ formatter: ({ message }) => `${message[0]}\n`, bufferSize: 0 });
  return {
    log: (text) => sink({ message: [text], timestamp: Date.now() }),
    stop: () => sink[Symbol.dispose](),
  };
}

const log = (path) => join(path, 'app.log');

/** `files` gives the numbers of the lines that each file ends with, after five have been logged. */
const scenarios = {
  'winston File by size': {
    files: { 'app.log': [], 'app1.log.gz': [4, 5] },
    start: (path) =>
      withWinston(
        new winston.transports.File({
          filename: log(path),
          maxsize: 50,
          maxFiles: 2,
          tailable: true,
          zippedArchive: true,
        }),
      ),
  },
  'winston File by size, with no retention': {
    files: { 'app.log': [1, 2, 3], 'app1.log': [4, 5], 'app2.log': [] },
    start: (path) => withWinston(new winston.transports.File({ filename: log(path), maxsize: 50 })),
  },
  'winston-daily-rotate-file by time': {
    files: {
      'app-2026-03-03.log.gz': [3],
      'app-2026-03-04.log.gz': [4],
      'app-2026-03-05.log': [5],
    },
    step: '1d',
    start: (dirname) =>
      withWinston(
        new DailyRotateFile({
          dirname,
          filename: 'app-%DATE%.log',
          zippedArchive: true,
          maxFiles: 3,
        }),
      ),
  },
  'winston-daily-rotate-file by size': {
    files: { 'app-2026-03-01.log.1.gz': [3, 4], 'app-2026-03-01.log.2': [5] },
    start: (dirname) =>
      withWinston(
        new DailyRotateFile({
          dirname,
          filename: 'app-%DATE%.log',
          zippedArchive: true,
          maxSize: '0.05k',
          maxFiles: 2,
        }),
      ),
  },
  'log4js file by size': {
    files: { 'app.log': [5], 'app.log.1.gz': [3, 4] },
    start: (path) =>
      withLog4js({ type: 'file', filename: log(path), maxLogSize: 50, backups: 1, compress: true }),
  },
  'log4js dateFile by time': {
    files: { 'app.log': [5], 'app.log.2026-03-03.gz': [3], 'app.log.2026-03-04.gz': [4] },
    step: '1d',
    start: (path) =>
      withLog4js({ type: 'dateFile', filename: log(path), numBackups: 2, compress: true }),
  },
  'log4js dateFile by size': {
    files: { 'app.log': [5], 'app.log.2026-03-01.1.gz': [3, 4] },
    start: (path) =>
      withLog4js({
        type: 'dateFile',
        filename: log(path),
        maxLogSize: 50,
        numBackups: 1,
        compress: true,
      }),
  },
  'log4js fileSync by size': {
    files: { 'app.log': [5], 'app.log.1': [3, 4] },
    start: (path) =>
      withLog4js({ type: 'fileSync', filename: log(path), maxLogSize: 50, backups: 1 }),
  },
  'log4js multiFile by size': {
    files: { 'app.log': [5], 'app.log.1.gz': [3, 4] },
    start: (base) =>
      withLog4js({
        type: 'multiFile',
        base,
        property: 'categoryName',
        extension: '.log',
        maxLogSize: 50,
        backups: 1,
        compress: true,
      }),
  },
  'rotating-file-stream by time': {
    files: {
      '20260304-0000-01-app.log.gz': [3],
      '20260305-0000-01-app.log.gz': [4],
      'app.log': [5],
    },
    step: '1d',
    start: (path) =>
      withStream(createStream('app.log', { path, interval: '1d', compress: 'gzip', maxFiles: 2 })),
  },
  'rotating-file-stream by size': {
    files: { '20260301-1200-02-app.log.gz': [3, 4], 'app.log': [5] },
    start: (path) =>
      withStream(createStream('app.log', { path, size: '50B', compress: 'gzip', maxFiles: 1 })),
  },
  'pino-roll by time': {
    files: {
      'app.2026-03-03.1.log': [3],
      'app.2026-03-04.1.log': [4],
      'app.2026-03-05.1.log': [5],
    },
    step: '1d',
    start: (path) =>
      withPinoRoll({
        file: log(path),
        frequency: 'daily',
        dateFormat: 'yyyy-MM-dd',
        limit: { count: 2 },
      }),
  },
  'pino-roll by size': {
    files: { 'app.2.log': [3, 4], 'app.3.log': [5] },
    start: (path) => withPinoRoll({ file: log(path), size: '0.09k', limit: { count: 1 } }),
  },
  'bunyan by time': {
    files: { 'app.log': [5], 'app.log.0': [4], 'app.log.1': [3] },
    step: '1d',
    start(path) {
      const streams = [{ type: 'rotating-file', path: log(path), period: '1d', count: 2 }];
      const logger = bunyan.createLogger({ name: 'app', streams });
      return withStream(logger.streams[0].stream, (text) => logger.info(text));
    },
  },
  '@logtape/file without rotation': {
    files: { 'app.log': [1, 2, 3, 4, 5] },
    start: (path) => withLogTape((options) => getFileSink(log(path), options)),
  },
  '@logtape/file by size': {
    files: { 'app.log': [5], 'app.log.1': [3, 4] },
    start: (path) =>
      withLogTape((options) =>
        getRotatingFileSink(log(path), { ...options, maxSize: 60, maxFiles: 1 }),
      ),
  },
  '@logtape/file by time': {
    files: { '2026-03-04.log': [4], '2026-03-05.log': [5] },
    step: '1d',
    start: (directory) =>
      withLogTape((options) =>
        getTimeRotatingFileSink({
          ...options,
          directory,
          interval: 'daily',
          maxAgeMs: 2 * 86_400_000,
        }),
      ),
  },
};

/** Logs five lines to a new folder, and resolves with the numbers of the lines in each file. */
async function play({ start, step = '1s' }, openDir, useClock) {
  const clock = useClock({ now: NOW });
  const dir = openDir();
  const logger = await start(dir.path);
  for (let number = 1; number <= 5; number++) {
    if (number > 1) await clock.advance(step);
    logger.log(line(number));
  }
  await dir.settle();
  const files = Object.entries(dir.files)
    .filter(([name]) => !/audit\.json$|\.txt$/.test(name))
    .map(([name, lines]) => [name, lines.map((text) => Number(/line (\d)/.exec(text)[1]))]);
  await logger.stop();
  await dir.close();
  clock.close();
  return Object.fromEntries(files);
}

module.exports = { scenarios, play };
