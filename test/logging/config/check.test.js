import {
  configBuilder,
  mergeConfigs,
  registerAppender,
  registerConverter,
  registerFilter,
  registerLayout,
} from 'logwitness/logging';
import { describe, expect, onTestFinished, test } from 'vitest';
import { notePlace } from '../../../src/logging/config/mistakes.ts';
import { readDuration, readSize } from '../../../src/logging/config/quantities.ts';
import { layoutTypes } from '../../../src/logging/config/registry.ts';
import { contextWith, only, probe, writer } from '../support/context.js';

const refusal = (config) =>
  contextWith().then(({ context }) =>
    context.configure(config).then(
      () => expect.unreachable(),
      (error) => error,
    ),
  );

describe('a configuration with mistakes', () => {
  test('names them all at once, starts nothing, and leaves the running one', async () => {
    const { context, log, lines } = await contextWith(only(writer()));
    const unstarted = probe();
    const error = await context
      .configure({
        appenders: { unstarted, screen: { type: 'consol' }, out: { type: 'writer', layuot: '%m' } },
        root: { level: 'wran', appenders: ['out'] },
        loggers: { 'shop.audit': { appenders: ['scren'], additivity: 'no' } },
        propertys: {},
      })
      .catch((thrown) => thrown);
    expect(error.message.replace(/ Accepted: .*/g, '')).toBe(
      [
        'The logging configuration has 6 mistakes:',
        "  appenders.screen.type: Unknown appender type 'consol'. Did you mean 'console'?",
        "  appenders.out.layuot: Unknown option 'layuot'. Did you mean 'layout'?",
        "  propertys: Unknown option 'propertys'. Did you mean 'properties'?",
        "  root.level: Unknown level 'wran'. Did you mean 'warn'?",
        "  loggers['shop.audit'].appenders[0]: Unknown appender 'scren'. Did you mean 'screen'?",
        "  loggers['shop.audit'].additivity: It must be true or false, not 'no'.",
      ].join('\n'),
    );
    expect(error.mistakes[4].path).toEqual(['loggers', 'shop.audit', 'appenders', 0]);
    log.info('still here');
    expect([lines('out'), unstarted.steps]).toEqual([['still here'], []]);
  });

  const async = (...appenders) => ({ type: 'async', appenders });
  const routing = (more) => only({ type: 'routing', by: 'level', ...more });

  test.each([
    [undefined, 'It must be an object, not undefined'],
    [configBuilder(), 'Call build() on it'],
    [only('console'), 'appenders.out: It is a string'],
    [only({ layout: '%m' }), 'appenders.out: It has no type'],
    [only(writer('%lgger')), /appenders\.out\.layout: .*'%?lgger'/s],
    [only(writer({ type: 'jsn' })), "layout.type: Unknown layout type 'jsn'. Did you mean 'json'?"],
    [only(writer('%m', { target: 'out.log' })), 'target: It must be a stream'],
    [
      only(writer('%m', { filter: [{ type: 'marker' }] })),
      "filter[0]: The option 'marker' is missing",
    ],
    [only(writer('%m', { filter: { type: 'regex', regex: '(' } })), 'appenders.out.filter.regex: '],
    [only({ type: 'capture', limit: 0 }), 'limit: It must be a whole number, 1 or more, not 0'],
    [only(async()), 'must name at least one'],
    [{ appenders: { a: async('b'), b: async('a') } }, 'in a loop: a -> b -> a'],
    [{ appenders: { a: { type: 'nope' }, b: async('a'), c: async('b') } }, 'appenders.a.type'],
    [{ appenders: [] }, 'appenders: It must be an object, not an array'],
    [{ root: 'info' }, 'root: It must be an object, not a string'],
    [{ loggers: { '': 'info' } }, "Configure the root as 'root'"],
    [{ loggers: { root: 'info' } }, "Configure the root as 'root', beside 'loggers'"],
    [{ loggers: { 'shop.*': 'info' } }, "A name covers those under it, so write 'shop'"],
    [only(writer('json')), "prints only that word. Write { type: 'json' }"],
    [only(writer('$${date:yyyy-oo} %m')), "Unknown letter 'o' in the date pattern 'yyyy-oo'"],
    [only(writer('${evn:HOME}')), "layout: Unknown lookup 'evn'. Did you mean 'env'?"],
    [routing({ by: '$${cxt:id}', default: writer() }), "Unknown lookup 'cxt'. Did you mean 'ctx'?"],
    [only(writer('$${event:Levle}')), "Unknown event part 'Levle'. Did you mean 'level'?"],
    [{ root: { appenders: [probe()] } }, 'root.appenders[0]: It is an appender. Put it under'],
    [only(async(writer())), 'appenders.out.appenders[0]: It is an appender. Put it under'],
    [only({ ...probe(), filter: { type: 'noMarker' } }), 'Use { ref, filter } to name it'],
    [only(writer('%m', { filter: { type: 'levelSet', levels: [] } })), 'must name at least one'],
    [{ properties: { port: 25 } }, 'properties.port: It must be a string, not 25'],
    [routing({}), 'nowhere to write'],
    [
      routing({ by: 'loger', default: writer() }),
      "by: Unknown routing key 'loger'. Did you mean 'logger'?",
    ],
    [routing({ by: {}, default: writer() }), "Give either 'context' or 'argument'"],
    [routing({ default: { type: 'writer', layuot: '' } }), 'appenders.out.default.layuot'],
    [routing({ routes: { warn: 'out' } }), 'in a loop: out -> out'],
    [routing({ routes: { warning: writer() } }), "routes.warning: Unknown level 'warning'"],
    [routing({ default: writer(), idleTimeout: 'soon' }), "such as '15m', not 'soon'"],
  ])('case %# has exactly one, and says where and what', async (config, message) => {
    const error = await refusal(config);
    expect(error.message).toMatch(message);
    expect(error.mistakes).toHaveLength(1);
  });

  test('gives the nearest known place in a file, also after a merge', async () => {
    const config = { root: { level: 'wran', appenders: ['nope'] } };
    notePlace(config.root, undefined, 'log4j2.xml:7');
    notePlace(config.root, 'level', 'log4j2.xml:8');
    const { mistakes, message } = await refusal(
      mergeConfigs(config, { root: { additivity: true } }),
    );
    expect(mistakes.map(({ place }) => place)).toEqual(['log4j2.xml:8', 'log4j2.xml:7']);
    expect(message).toContain('  log4j2.xml:8, root.level: ');
  });
});

describe('options', () => {
  test('sizes and durations are read as people write them', () => {
    const sizes = ['512', '20 B', '1.5kb', '10MB', '10 mb', '1 G', 'MB', '-1', '1 MiB'];
    expect(sizes.map(readSize)).toEqual([
      512,
      20,
      1536,
      10 << 20,
      10 << 20,
      1 << 30,
      undefined,
      undefined,
      undefined,
    ]);
    const durations = ['250', '5ms', '1h 30m', 'P7D', 'PT12H', 'P1DT1S', 'P1M', 'P', '1 week'];
    expect(durations.map(readDuration)).toEqual([
      250,
      5,
      5_400_000,
      604_800_000,
      43_200_000,
      86_401_000,
      undefined,
      undefined,
      undefined,
    ]);
  });

  test('every option in the schema of a layout is one that the layout takes', () => {
    const setup = { converters: {}, substitute: (text) => text };
    const needed = {
      levelPattern: { patterns: {} },
      markerPattern: { patterns: {} },
      masking: { layout: { format: String }, fields: ['a'] },
    };
    for (const [name, { options, create }] of Object.entries(layoutTypes())) {
      if (/5424|syslog/i.test(name)) continue;
      const unset = Object.fromEntries(Object.keys(options).map((key) => [key, undefined]));
      expect(create({ ...unset, ...needed[name] }, setup).format, name).toBeTypeOf('function');
    }
  });
});

describe('registered types', () => {
  test('work by name, with their options converted, until they are unregistered', async () => {
    const seen = [];
    const undo = [
      registerAppender('list', ({ layout, prefix }) => ({
        append: (event) => seen.push(prefix + layout.format(event)),
      })),
      registerLayout('shout', (_, { layout }) => layout('%loud!')),
      registerConverter('loud', (event) => event.message.toUpperCase()),
      registerFilter('longer', {
        options: { than: { kind: 'integer', required: true } },
        create:
          ({ than }) =>
          (event) =>
            event.message.length > than,
      }),
    ];
    onTestFinished(() => undo.forEach((each) => void each()));
    const list = { type: 'list', prefix: '${p}', layout: { type: 'shout' } };
    const config = only(
      { ...list, filter: { type: 'longer', than: '2' } },
      { properties: { p: '> ' } },
    );
    const { log } = await contextWith(config);
    log.info('no');
    log.info('yes');
    expect(seen).toEqual(['> YES!']);
    undo[1]();
    expect((await refusal(config)).message).toContain("Unknown layout type 'shout'");
  });

  test('a built-in name, or a factory that makes something else, is refused', async () => {
    expect(() => registerAppender('console', () => {})).toThrow('is built in');
    expect(() => registerLayout('mine', {})).toThrow('must be a function');
    onTestFinished(registerLayout('empty', () => {}));
    expect((await refusal(only(writer({ type: 'empty' })))).message).toContain(
      'must make an object with format',
    );
  });
});

describe('mergeConfigs and configBuilder', () => {
  const [f, g] = [() => true, () => false];

  test('a later configuration replaces appenders, merges loggers and joins filters', () => {
    const under = {
      properties: { a: '1', b: '1' },
      filter: f,
      appenders: { x: writer('x'), y: writer('y') },
      root: { level: 'info', appenders: ['x', 'y'] },
      loggers: { shop: 'debug', db: { level: 'warn', additivity: false } },
    };
    const untouched = JSON.stringify(under);
    const over = {
      properties: { b: '2' },
      filter: [g],
      appenders: { y: { type: 'console' } },
      root: { level: undefined, appenders: [{ ref: 'x', level: 'warn' }] },
      loggers: { shop: { appenders: ['y'] }, db: 'off' },
    };
    expect(mergeConfigs(under, over)).toEqual({
      properties: { a: '1', b: '2' },
      filter: [f, g],
      appenders: { x: writer('x'), y: { type: 'console' } },
      root: { level: 'info', appenders: ['y', { ref: 'x', level: 'warn' }] },
      loggers: {
        shop: { level: 'debug', appenders: ['y'] },
        db: { level: 'off', additivity: false },
      },
    });
    expect(JSON.stringify(under)).toBe(untouched);
    expect(() => mergeConfigs(under, 'log4j2.xml')).toThrow('argument 2 must be a configuration');
  });

  test('the builder gives the same data, and each step leaves the one before as it was', () => {
    const start = configBuilder().name('shop').status('error').property('a', '1').filter(f);
    const built = start
      .appender('x', writer())
      .logger('db', { additivity: false }, 'x')
      .root('info', 'x')
      .build();
    expect(built).toStrictEqual({
      ...start.build(),
      appenders: { x: writer() },
      loggers: { db: { additivity: false, appenders: ['x'] } },
      root: { level: 'info', appenders: ['x'] },
    });
    expect(start.build()).toStrictEqual({
      name: 'shop',
      status: 'error',
      properties: { a: '1' },
      filter: f,
    });
  });
});
