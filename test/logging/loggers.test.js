import { EventEmitter } from 'node:events';
import { captureAppender, getLogger, logging, withContext, withThread } from 'logwitness/logging';
import { describe, expect, test, vi } from 'vitest';
import { contextWith, LEVELS, logEachLevel, only, writer } from './support/context.js';

async function capturing() {
  const logs = captureAppender();
  return { logs, ...(await contextWith(only(logs))) };
}

describe('the tree of loggers', () => {
  test('a logger takes the level of its nearest ancestor that has one', async () => {
    const { context } = await contextWith({
      root: { level: 'warn' },
      loggers: { shop: 'debug', 'shop.db': { level: 'off' }, 'shop.web': { additivity: false } },
    });
    const names = ['', 'shop', 'shop.web.cart', 'shop.db.pool', 'shopping', 'Shop', '.shop'];
    expect(names.map((name) => context.getLogger(name).level)).toEqual(
      'warn debug debug off warn warn warn'.split(' '),
    );
  });

  test("events go up to ancestors' appenders, whatever their levels, until additivity ends", async () => {
    const { context, lines } = await contextWith({
      appenders: { root: writer(), shop: writer(), audit: writer() },
      root: { level: 'fatal', appenders: ['root'] },
      loggers: {
        shop: { level: 'debug', appenders: ['shop'] },
        'shop.audit': { additivity: false, appenders: ['audit'] },
      },
    });
    context.getLogger('shop.cart').debug('cart');
    context.getLogger('shop.audit.refunds').debug('refund');
    expect(['root', 'shop', 'audit'].map(lines)).toEqual([['cart'], ['cart'], ['refund']]);
  });

  test('a reference has its own level, and a second one to the same appender is ignored', async () => {
    const { log, lines } = await contextWith({
      appenders: { out: writer() },
      root: { level: 'debug', appenders: [{ ref: 'out', level: 'error' }, 'out'] },
    });
    logEachLevel(log);
    expect(lines('out')).toEqual(['error', 'fatal']);
  });

  test('each method, log and isEnabled agree at every level', async () => {
    for (const [rank, level] of [...LEVELS, 'off'].entries()) {
      const { context, log, lines } = await contextWith(only(writer()));
      context.setLevel('', level);
      logEachLevel(log);
      for (const each of LEVELS) log.log(each, each);
      const passing = LEVELS.slice(rank);
      expect(lines('out')).toEqual([...passing, ...passing]);
      expect(LEVELS.filter((each) => log.isEnabled(each))).toEqual(passing);
    }
  });

  test('with no configuration, errors go to standard output', async () => {
    const { log } = await contextWith();
    const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
    log.warn('unseen');
    log.error('seen');
    const printed = write.mock.calls.map(([text]) => text);
    write.mockRestore();
    expect(printed).toEqual([expect.stringMatching(/^[\d:.]{12} \[\S+\] ERROR app - seen\n$/)]);
  });

  test('one name gives one logger, and contexts share none', async () => {
    const { context } = await contextWith();
    expect(getLogger('a')).toBe(logging.getLogger('a'));
    expect(context.getLogger('a')).not.toBe(getLogger('a'));
    expect(getLogger()).toBe(getLogger(''));
  });

  test('a wrong name, level, binding or marker is refused', async () => {
    const { context, log } = await contextWith();
    expect(() => context.getLogger(class Shop {})).toThrow('must be a string, not a function');
    expect(() => log.log('warning', 'x')).toThrow("Did you mean 'warn'?");
    expect(() => log.child('acme')).toThrow('must be an object');
    expect(() => log.marked(7)).toThrow('must be a string');
    expect(() => withContext('ann', () => {})).toThrow('must be an object');
    expect(() => withThread('importer')).toThrow('must be a function');
  });
});

describe('a log call', () => {
  test('takes fields, an error, both, or what console.log takes', async () => {
    const { log, logs } = await capturing();
    const error = Object.assign(new RangeError('declined'), { code: 'E42' });
    log.info('fields', { orderId: 17 });
    log.error('error', error);
    log.error('both', { orderId: 17, err: error });
    log.error(error);
    log.info('%s of %d', 'one', 2, { left: true });
    log.info('nothing', undefined);
    expect(logs).toHaveLoggedExactly([
      { message: 'fields', fields: { orderId: 17 }, error: undefined, source: 'logwitness' },
      { message: 'error', error: RangeError },
      { message: 'both', error: { code: 'E42' } },
      { message: 'declined', error: RangeError },
      { message: 'one of 2', fields: { left: true } },
      { message: 'nothing' },
    ]);
    expect(logs.all[2].fields).toEqual({ orderId: 17 });
  });

  test.each([
    [['order {} for {}', 17, 'ann'], 'order 17 for ann'],
    [['{}% of {} and {}', 50, [1, [2]]], '50% of [ 1, [ 2 ] ] and {}'],
    [['got {}', undefined], 'got undefined'],
    [['order {} failed: {}', 17, new Error('no')], 'order 17 failed: {}'],
    [['order {}', 17, { user: 'ann' }], 'order 17'],
    [['{} then {}', '{}', '%s'], '{} then %s'],
    [['%s is {}', 'body'], 'body is {}'],
    [['body was {}', { status: 400 }], 'body was {}'],
  ])("Log4j's braces in %j give %j", async (args, message) => {
    const { log, logs } = await capturing();
    log.info(...args);
    expect(logs.messages).toEqual([message]);
  });

  test('a method works without its logger', async () => {
    const { log, logs } = await capturing();
    await Promise.reject(new RangeError('declined')).catch(log.child({ id: 1 }).error);
    const { warn } = log;
    warn('apart');
    expect(logs).toHaveLoggedExactly([
      { level: 'error', logger: 'app', error: RangeError, fields: { id: 1 } },
      { level: 'warn', message: 'apart' },
    ]);
  });

  test("a method that Node calls has no call site in Node's own code", async () => {
    const { log, lines } = await contextWith(only(writer('%F%n')));
    new EventEmitter().on('news', log.info).emit('news', 'x');
    expect(lines('out')).toEqual(['loggers.test.js']);
  });

  test('a percent sign in the message does not swallow its fields', async () => {
    const { log, logs } = await capturing();
    log.info('GET /caf%c3%a9', { status: 200 });
    expect(logs).toHaveLogged({ message: 'GET /caf%c3%a9', fields: { status: 200 } });
  });

  test('an appender that keeps events gets a snapshot, and the data is left as it was', async () => {
    const { log, logs } = await capturing();
    const data = { order: { lines: [1] }, error: new Error('kept') };
    const plain = { order: data.order };
    log.info('placed', data);
    log.info('placed', plain);
    data.order.lines.push(2);
    expect(logs).toHaveLoggedTimes(2, { fields: { order: { lines: [1] } } });
    expect(Object.keys(data)).toEqual(['order', 'error']);
  });

  test('nothing is copied, and no call site found, for an appender that needs neither', async () => {
    const seen = [];
    const { log } = await contextWith(only({ keepsEvents: false, append: (e) => seen.push(e) }));
    const data = { order: {} };
    log.info('placed', data);
    expect(seen[0].fields).toBe(data);
    expect(seen[0].callSite).toBeUndefined();
  });

  test('hostile data does not throw into the application', async () => {
    const { log, logs, reports } = await capturing();
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const fail = () => {
      throw new Error('no');
    };
    const circular = {};
    circular.self = circular;
    const getters = ['error', 'other'].map((key) =>
      Object.defineProperty({ id: 1 }, key, { get: fail, enumerable: true }),
    );
    for (const logger of [log, log.child({ tenant: 'acme' })]) {
      for (const data of [proxy, circular, ...getters, { big: 1n }]) logger.info('odd', data);
    }
    expect(logs).toHaveLoggedTimes(10, 'odd');
    expect(logs).toHaveLoggedTimes(4, { fields: { id: 1 } });
    expect(reports).toEqual([]);
  });

  test("the call's data wins over bindings, and those over the context map", async () => {
    const { log, logs } = await capturing();
    const child = log.child({ b: 'outer', c: 'outer' }).marked('AUDIT').child({ c: 'inner', d: 0 });
    withContext({ a: 'map', b: 'map' }, () => child.warn('refund', { d: 'call' }));
    log.warn('plain');
    expect(logs.all.map(({ fields, marker }) => [fields, marker])).toEqual([
      [{ a: 'map', b: 'outer', c: 'inner', d: 'call' }, 'AUDIT'],
      [{}, undefined],
    ]);
  });

  test('the context map and thread name follow each async call tree', async () => {
    const { log, lines } = await contextWith(only(writer('%t %X %m%n')));
    const work = (user) =>
      withThread(`job-${user}`, () =>
        withContext({ user }, async () => {
          await new Promise(setImmediate);
          withContext({ step: 1 }, () => log.info('inner'));
          return user;
        }),
      );
    expect(await Promise.all([work('ann'), work('bob')])).toEqual(['ann', 'bob']);
    log.info('after');
    expect(lines('out')).toEqual([
      'job-ann {step=1, user=ann} inner',
      'job-bob {step=1, user=bob} inner',
      'main {} after',
    ]);
  });

  test('the call site is the caller of each method, also behind async and routing', async () => {
    const { context, log, lines } = await contextWith({
      appenders: {
        out: writer('%F %M%n'),
        routed: { type: 'routing', by: 'level', default: 'out' },
        later: { type: 'async', appenders: ['routed'] },
      },
      root: { level: 'info', appenders: ['later'] },
    });
    const limit = Error.stackTraceLimit;
    (function pay() {
      log.info('a');
      log.child({}).log('warn', 'b');
    })();
    await context.flush();
    expect(lines('out')).toEqual(['loggers.test.js pay', 'loggers.test.js pay']);
    expect(Error.stackTraceLimit).toBe(limit);
  });
});
