import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contextWith, deferred, only, probe, writer } from './support/context.js';

describe('configure', () => {
  test('is in force at once if no appender takes time to start', async () => {
    const [before, after] = [probe(), probe()];
    const { context, log } = await contextWith(only(before));
    const done = context.configure(only(after));
    log.info('next line');
    await done;
    expect([before.steps, after.steps]).toEqual([
      ['start', 'stop'],
      ['start', 'next line'],
    ]);
  });

  test('leaves events with the old appenders until the new ones have started', async () => {
    const start = deferred();
    const [before, after] = [probe(), probe({ start: start.promise })];
    const { context, log } = await contextWith(only(before));
    const done = context.configure(only(after));
    log.info('meanwhile');
    context.setLevel('app', 'error');
    start.resolve();
    await done;
    log.info('below the level that was set later');
    log.error('afterwards');
    expect([before.steps, after.steps]).toEqual([
      ['start', 'meanwhile', 'stop'],
      ['start', 'afterwards'],
    ]);
  });

  test.each([
    ['throws', () => JSON.parse('')],
    ['rejects', async () => JSON.parse('')],
  ])('keeps the running configuration if a start %s', async (_, start) => {
    const { context, log, lines } = await contextWith(only(writer()));
    const [sound, broken] = [probe(), { ...probe(), start }];
    await expect(
      context.configure(only(undefined, { appenders: { sound, out: broken } })),
    ).rejects.toThrow(/^The appender 'out' could not start: .*JSON/);
    log.info('still here');
    expect([lines('out'), sound.steps, broken.steps]).toEqual([
      ['still here'],
      ['start', 'stop'],
      [],
    ]);
  });

  test('from inside an appender, still gives the event in hand to the others', async () => {
    const last = probe();
    let done;
    const first = {
      append() {
        done = context.configure(only(writer()));
      },
    };
    const { context, log } = await contextWith({
      appenders: { first, last },
      root: { appenders: ['first', 'last'] },
    });
    log.error('trigger');
    await done;
    expect(last.steps).toEqual(['start', 'trigger', 'stop']);
  });

  test('restarts an appender only once it has finished stopping', async () => {
    const stop = deferred();
    const slow = probe({ stop: stop.promise });
    const { context } = await contextWith(only(slow));
    const changes = [context.configure(only(writer())), context.configure(only(slow))];
    await new Promise(setImmediate);
    expect(slow.steps).toEqual(['start', 'stop']);
    stop.resolve();
    await Promise.all(changes);
    expect(slow.steps).toEqual(['start', 'stop', 'start']);
  });

  test('under random changes, every event is delivered once, to a running appender', async () => {
    const step = fc.record({
      kind: fc.constantFrom('log', 'log', 'configure', 'fail', 'reuse', 'tick', 'turn'),
      slowness: fc.nat(3),
      isAsync: fc.boolean(),
    });
    const property = fc.asyncProperty(fc.array(step, { maxLength: 30 }), async (steps) => {
      const made = [probe()];
      const { context, log } = await contextWith(only(made[0]));
      const changes = [];
      const logged = [];
      for (const { kind, slowness, isAsync } of steps) {
        if (kind === 'log') log.info(logged[logged.push(`${logged.length}`) - 1]);
        else if (kind === 'tick') await undefined;
        else if (kind === 'turn') await new Promise(setImmediate);
        else {
          const start = [undefined, undefined, Promise.resolve(), new Promise(setImmediate)][
            slowness
          ];
          const end =
            kind === 'reuse' ? made[slowness % made.length] : probe({ start, stop: start });
          if (kind !== 'reuse') made.push(end);
          const appenders = isAsync
            ? { end, out: { type: 'async', appenders: ['end'] } }
            : { out: end };
          if (kind === 'fail')
            appenders.broken = { append() {}, start: async () => JSON.parse('') };
          const change = context.configure(only(undefined, { appenders }));
          changes.push(kind === 'fail' ? expect(change).rejects.toThrow("'broken'") : change);
        }
      }
      await Promise.all(changes);
      await context.shutdown();
      for (const each of made)
        expect(`${each.steps.join(' ')} `).toMatch(/^(start (\d+ )*stop )+$/);
      const delivered = made.flatMap((each) => each.steps).filter((each) => /\d/.test(each));
      expect(delivered.sort((a, b) => a - b)).toEqual(logged);
    });
    await fc.assert(property, { seed: 12, numRuns: 200 });
  });
});

describe('adding and removing appenders', () => {
  test('an added appender gets the events of its loggers until it is removed', async () => {
    const { context, lines } = await contextWith(only(writer()));
    const added = probe();
    const device = context.getLogger('device.a');
    await context.addAppender('added', added, {
      logger: 'device',
      level: 'warn',
      additivity: false,
    });
    device.info('too low');
    device.warn('heard');
    context.getLogger('other').warn('elsewhere');
    await context.removeAppender('added');
    device.warn('gone');
    expect([added.steps, lines('out')]).toEqual([['start', 'heard', 'stop'], ['elsewhere']]);
    expect(context.loggers.device.appenders).toEqual([]);
  });

  test("it can use the configuration's properties and appenders", async () => {
    const { context, log, lines } = await contextWith({
      ...only(writer()),
      properties: { a: 'A' },
    });
    await context.addAppender('end', writer('${a} %m%n'), { logger: [] });
    await context.addAppender('later', { type: 'async', appenders: ['end'] });
    log.info('x');
    await expect(context.removeAppender('end')).rejects.toThrow("'later' writes to 'end'");
    await context.removeAppender('later');
    expect(lines('end')).toEqual(['A x']);
  });

  test('a taken name, an unknown name or a mistake is refused', async () => {
    const { context } = await contextWith(only(writer()));
    await expect(context.addAppender('out', writer())).rejects.toThrow('already an appender');
    await expect(context.removeAppender('outt')).rejects.toThrow("Did you mean 'out'?");
    await expect(context.addAppender('b', writer(), { loger: 'a' })).rejects.toThrow(
      "mean 'logger'",
    );
    await expect(context.addAppender('b', writer(), 'shop')).rejects.toThrow("{ logger: 'shop' }");
    expect(() => context.getAppender('ou')).toThrow("Did you mean 'out'?");
    expect(Object.keys(context.appenders)).toEqual(['out']);
  });

  test('shutdown stops each appender once, and leaves the console', async () => {
    const out = probe();
    const { context } = await contextWith(only(out));
    await Promise.all([context.shutdown(), context.shutdown()]);
    expect([out.steps, Object.keys(context.appenders)]).toEqual([['start', 'stop'], ['console']]);
  });
});

describe('levels', () => {
  const config = { root: { level: 'info' }, loggers: { 'a.b': 'error', ab: 'error' } };
  const levels = ({ loggers }) => Object.values(loggers).map(({ level }) => level);

  test('what setLevel and setLevels return puts everything back', async () => {
    const { context } = await contextWith(config);
    for (const name of ['a', 'a.b.c', 'a.c']) context.getLogger(name);
    const before = context.loggers;
    expect(Object.keys(before)).toEqual(['', 'a', 'a.b', 'a.b.c', 'a.c', 'ab', 'app']);

    const own = context.setLevel('a', 'debug');
    expect(levels(context).join()).toBe('info,debug,error,error,debug,error,info');
    context.setLevel('a', own);
    const undo = context.setLevels({ 'a.b.c': 'off', a: 'trace' }, { subtree: true });
    expect(levels(context).join()).toBe('info,trace,trace,off,trace,error,info');
    context.setLevels(undo);
    expect(context.loggers).toEqual(before);
  });

  test('a scheme with a mistake changes nothing', async () => {
    const { context, log } = await contextWith(config);
    expect(() => context.setLevels({ app: 'debug', b: 'debgu' })).toThrow("Did you mean 'debug'?");
    expect(() => context.setLevel('', undefined)).toThrow('needs a level');
    expect(log.level).toBe('info');
  });
});
