import { parseConfig, registerAppender, registerFilter, registerLayout } from 'logwitness/logging';
import { describe, expect, onTestFinished, test } from 'vitest';
import { contextWith } from '../../support/context.js';
import { mistakesIn, withEnv, xmlWith } from './support.js';

test('StringMatchFilter, DenyAllFilter and Null do as in Log4j', async () => {
  const config = parseConfig(
    `<Configuration><Appenders>
      <List name="some"><StringMatchFilter text="(a.b)"/></List><List name="none"><DenyAllFilter/></List><Null name="null"/>
    </Appenders><Loggers><Root levelAndRefs="all, some, none, null"/></Loggers></Configuration>`,
    'xml',
  );
  const { context, log } = await contextWith(config);
  for (const message of ['x\n(a.b) y', '(axb)', 'a.b']) log.fatal(message);
  log.info('(a.b)');
  expect(context.getAppender('some').messages).toEqual(['x\n(a.b) y', '(a.b)']);
  expect(context.getAppender('none').messages).toEqual([]);
});

describe('rolling', () => {
  const rolling = (inside, more = 'fileName="a.log"') =>
    xmlWith(`<RollingFile name="out" ${more} filePattern="a-%i.log">${inside}</RollingFile>`);
  const deleting = (inside) =>
    rolling(
      `<DefaultRolloverStrategy><Delete basePath="logs">${inside}</Delete></DefaultRolloverStrategy>`,
    );

  test.each([
    [deleting('<IfLastModified age="30"/>'), "The age '30' needs a unit, as in '30d'."],
    [
      deleting('<IfFileName glob="*" regex=".*"/><IfLastModifed age="1d"/>'),
      "Did you mean 'IfLastModified'?",
    ],
    [deleting(''), 'Delete needs a condition'],
    [deleting('<IfFileName/>'), "IfFileName needs a 'glob' or a 'regex'."],
    [
      deleting('<IfFileName glob="*"/><ScriptCondition/>'),
      "Log4j's ScriptCondition is not supported.",
    ],
    [
      deleting('<IfFileName glob="*"/><SortByModificationTime recentFirst="false"/>'),
      'always judged newest first',
    ],
    [rolling('<DirectWriteRolloverStrategy/>'), "Remove the appender's fileName."],
    [
      rolling('<DefaultRolloverStrategy max="3"/>', ''),
      "'max' needs the appender's fileName. Give one, or use DirectWriteRolloverStrategy with maxFiles.",
    ],
    [
      rolling('<SizeBasedTriggeringPolicy/><Policies><SizeBasedTriggeringPolicy/></Policies>'),
      'more than one SizeBased',
    ],
    [rolling('<SizeBasedTriggeringPolicy size="10 MiBs"/>'), "such as '10 MB', not '10 MiBs'"],
  ])('what could lose files is refused: %#', (xml, message) => {
    expect(mistakesIn(xml)).toContainEqual(expect.stringContaining(message));
  });

  test.each(['10MB', '10 mb', ' 10 M ', '0.5GB', '1024'])("the size '%s' is read", (size) => {
    const { policies } = parseConfig(rolling(`<SizeBasedTriggeringPolicy size="${size}"/>`), 'xml')
      .appenders.out;
    expect(policies).toEqual({ size: size.trim() });
  });
});

describe('loggers', () => {
  const loggersOf = (inside) =>
    parseConfig(`<Configuration><Loggers>${inside}</Loggers></Configuration>`, 'xml');

  test("asynchronous ones are loggers, 'root' names the root, and the last of a name counts", () => {
    expect(
      loggersOf(
        '<Logger name="a" level="info" additivity="false"/><AsyncLogger name="a" level="warn"/><Logger name="root" level="all"/>',
      ),
    ).toEqual({ loggers: { a: { level: 'warn' } }, root: { level: 'all' } });
  });

  test('a second root is a mistake', () => {
    expect(() => loggersOf('<Root/><AsyncRoot/>')).toThrow('more than one root logger');
  });

  test("names take lookups, and can be those of Object's members", () => {
    withEnv({ AREA: 'Shop' });
    const { loggers } = loggersOf(
      '<Logger name="${lower:${ENV:AREA}}.db"/><Logger name="__proto__"/><Logger name="constructor"/>',
    );
    expect(Object.keys(loggers)).toEqual(['shop.db', '__proto__', 'constructor']);
  });
});

describe('registered types', () => {
  test('one with no schema gets its attributes, elements and layout', async () => {
    const lines = [];
    let given;
    const factory = ({ layout, ...options }) => {
      given = options;
      return { append: (event) => lines.push(layout.format(event)) };
    };
    onTestFinished(registerAppender('JDBC', factory));
    const xml = xmlWith(
      '<jdbc name="out" tableName="${table}" useFilter="no" IgnoreExceptions="true"><Column name="${table}_id"/><Column name="b"/><PatternLayout pattern="%p"/><ThresholdFilter level="warn"/></jdbc>',
      '<Properties><Property name="table">log</Property></Properties>',
    );
    const { log } = await contextWith(parseConfig(xml, 'xml'));
    log.info('dropped');
    log.warn('kept');
    expect(given).toEqual({
      tableName: 'log',
      useFilter: 'no',
      Column: [{ name: 'log_id' }, { name: 'b' }],
    });
    expect(lines).toEqual(['WARN']);
  });

  test('one with a schema gets converted options, in any letter case, and refuses others', async () => {
    const options = { minLength: { kind: 'integer', required: true } };
    onTestFinished(
      registerFilter('long', {
        options,
        create:
          ({ minLength }) =>
          (event) =>
            event.message.length >= minLength,
      }),
    );
    const { context, log } = await contextWith(
      parseConfig(xmlWith('<List name="out"><LongFilter MINLENGTH="3"/></List>'), 'xml'),
    );
    log.info('no');
    log.info('yes');
    expect(context.getAppender('out').messages).toEqual(['yes']);
    expect(
      mistakesIn(xmlWith('<List name="out"><Long minLength="1" maxLength="2"/></List>')),
    ).toEqual([expect.stringContaining("Unknown Long attribute 'maxLength'")]);
  });

  test('a layout is an error until it is registered', () => {
    const text =
      'appender.a.type = Console\nappender.a.name = a\nappender.a.layout.type = Shout\nrootLogger = info, a';
    expect(mistakesIn(text, 'properties')).toEqual([
      expect.stringMatching(
        /^line 3: Unknown layout 'Shout'.*call registerLayout\('Shout', \.\.\.\)/,
      ),
    ]);
    onTestFinished(registerLayout('Shout', () => ({ format: () => '!' })));
    expect(parseConfig(text, 'properties').appenders.a.layout).toEqual({ type: 'Shout' });
  });
});
