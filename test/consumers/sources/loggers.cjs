// Each entry loads a logger as an application's module does, and returns what to capture and a
// function that logs below the threshold.
const nowhere = { write() {} };

const bunyan = (name) => () => {
  const logger = require(name).createLogger({ name: 'shop', stream: nowhere });
  const child = logger.child({ part: 'cart' });
  return { target: logger, log: (message, data) => child.debug(data, message) };
};

const nest = (name) => () => {
  const { Logger } = require(name);
  Logger.overrideLogger(['error']);
  const logger = new Logger('Shop');
  return { target: Logger, log: (...args) => logger.debug(...args) };
};

const debugOf = (target, logger = target) => ({ target, log: (...args) => logger.debug(...args) });

module.exports = {
  'bunyan 1': bunyan('bunyan1'),
  'bunyan 2': bunyan('bunyan'),
  'nest 10': nest('nest10'),
  'nest 11': nest('@nestjs/common'),
  logtape: () =>
    debugOf(require('@logtape/logtape'), require('@logtape/logtape').getLogger('shop')),
  consola: () => debugOf(require('consola'), require('consola').withTag('shop')),
  loglevel: () => debugOf(require('loglevel'), require('loglevel').getLogger('shop')),
  tslog: () => debugOf(new (require('tslog').Logger)({ minLevel: 3 })),
  debug() {
    const log = require('debug')('shop');
    return { target: log, log };
  },
  opentelemetry() {
    const logger = new (require('@opentelemetry/sdk-logs').LoggerProvider)().getLogger('shop');
    return { target: logger, log: (body, attributes) => logger.emit({ body, attributes }) };
  },
};
