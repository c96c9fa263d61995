import fc from 'fast-check';
import { parseConfig } from 'logwitness/logging';
import { describe, expect, test } from 'vitest';
import { appenderOf, layoutOf, mistakesIn, withEnv, xmlWith } from './support.js';

const TYPED = {
  name: 'shop',
  properties: { start: 'é€' },
  appenders: {
    out: {
      type: 'console',
      target: 'stderr',
      layout: { type: 'pattern', pattern: '${start} %m%n' },
    },
  },
  root: { level: 'off', appenders: [{ ref: 'out' }] },
};

const TEXTS = {
  xml: `<?xml version="1.0" encoding="UTF-8"?>
<!-- a comment -->
<Configuration name="shop">
  <Properties><Property name="start">é€</Property></Properties>
  <Appenders>
    <Console name="out" target="SYSTEM_ERR"><PatternLayout pattern="\${start} %m%n"/></Console>
  </Appenders>
  <Loggers><Root level="off"><AppenderRef ref="out"/></Root></Loggers>
</Configuration>
`,
  json: `// a comment
{ "Configuration": { "name": "shop", /* another */
  "Properties": { "Property": { "name": "start", "value": "é€" } },
  "Appenders": { "Console": { "name": "out", "target": "SYSTEM_ERR", "PatternLayout": { "pattern": "\${start} %m%n" } } },
  "Loggers": { "Root": { "level": "off", "AppenderRef": [{ "ref": "out" },] } }
} }
`,
  yaml: `--- # a comment
Configuration:
  name: shop
  Properties: { Property: [{ name: start, value: é€ }] }
  Appenders:
    Console:
      name: out
      target: SYSTEM_ERR
      PatternLayout:
        Pattern: >
          \${start} %m%n
  Loggers:
    Root: { level: off, AppenderRef: { ref: out } }
`,
  properties: `# a comment
name shop
property.start : é€
appender.a.type = Console
appender.a.name = out
appender.a.target = SYSTEM_ERR
appender.a.layout.type = PatternLayout
appender.a.layout.pattern = \${start} \\
    %m%n
rootLogger = off, out
`,
};

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
const windows1252 = (text) => Buffer.from(text.replace('€', '\x80'), 'latin1');

describe.each(Object.entries(TEXTS))('%s', (format, text) => {
  test.each([
    ['as it is', text],
    ['with a byte-order mark left in the string', `\uFEFF${text}`],
    ['in UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['in UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['in UTF-16BE', utf16be(`\uFEFF${text}`)],
    ['in UTF-16LE with no mark', Buffer.from(text, 'utf16le')],
    ['in UTF-16BE with no mark', utf16be(text)],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['after blank lines', `\n\n${text}`],
    ['with spaces at the ends of lines', text.replace(/(?<!\\)\n/g, '  \n')],
  ])('reads the same %s', (_, saved) => {
    expect(parseConfig(saved, format)).toEqual(TYPED);
  });

  test('is refused when it is empty or too large', () => {
    expect(mistakesIn(' \n', format)).toEqual(['line 1: It is empty.']);
    expect(() => parseConfig(text + ' '.repeat(2 ** 20), format)).toThrow('larger than 1 MB');
  });

  test('gives a configuration or a list of mistakes, however it is damaged', () => {
    const cut = fc.tuple(fc.nat(text.length), fc.nat(12), fc.string({ maxLength: 3 }));
    const property = fc.property(cut, ([at, length, put]) => {
      try {
        expect(parseConfig(text.slice(0, at) + put + text.slice(at + length), format)).toBeTypeOf(
          'object',
        );
      } catch (error) {
        expect(error.mistakes?.[0]?.place, error.stack).toMatch(/^line \d+$/);
      }
    });
    fc.assert(property, { seed: 6, numRuns: 200 });
  });
});

describe('encodings', () => {
  test('XML is read in the encoding that it declares', () => {
    const declared = (name) => TEXTS.xml.replace('UTF-8', name);
    expect(parseConfig(windows1252(declared('windows-1252')), 'xml')).toEqual(TYPED);

    const [before, after] = declared('Shift_JIS').split('é€');
    const bytes = Buffer.concat([
      Buffer.from(before),
      Buffer.from('93fa967b', 'hex'),
      Buffer.from(after),
    ]);
    expect(parseConfig(bytes, 'xml').properties.start).toBe('日本');
  });

  test('XML that declares UTF-16 but was saved again as UTF-8 is read', () => {
    expect(parseConfig(Buffer.from(TEXTS.xml.replace('UTF-8', 'UTF-16')), 'xml')).toEqual(TYPED);
  });

  test('properties that are not UTF-8 are Latin-1', () => {
    expect(parseConfig(windows1252(TEXTS.properties), 'properties')).toEqual(TYPED);
  });

  test.each([
    ['xml', 4],
    ['json', 3],
    ['yaml', 4],
  ])('an undeclared code page in %s is not guessed', (format, line) => {
    expect(mistakesIn(windows1252(TEXTS[format]), format)).toEqual([
      expect.stringContaining(`line ${line}: This line is not valid UTF-8. Save the file as UTF-8`),
    ]);
  });

  test('an encoding that cannot be read is named', () => {
    const ebcdic = Buffer.from(TEXTS.xml.replace('UTF-8', 'IBM037'));
    expect(() => parseConfig(ebcdic, 'xml')).toThrow('Its encoding, IBM037, cannot be read.');
    expect(() => parseConfig(Buffer.from('fffe00003c000000', 'hex'), 'xml')).toThrow('UTF-32');
  });
});

describe('spaces', () => {
  test('those around a name, a word, a path or a padded pattern are dropped', () => {
    const padded = TEXTS.xml.replace(/(name|target|level|ref|pattern)="(.*?)"/g, '$1=" $2  "');
    expect(parseConfig(padded, 'xml')).toEqual(TYPED);
  });

  test('those in free text are kept', () => {
    expect(layoutOf('<PatternLayout pattern="  %m%n" header="start: "/>')).toMatchObject({
      pattern: '  %m%n',
      header: 'start: ',
    });
    expect(layoutOf('<CsvLogEventLayout delimiter=" "/>').delimiter).toBe(' ');
  });

  test('a property keeps them unless it is a plain name or path', () => {
    const properties =
      '<Properties><Property name="dir" value=" logs/${app} "/><Property name="between" value=" | "/><Property name="start" value="%d "/></Properties>';
    expect(parseConfig(xmlWith('<List name="out"/>', properties), 'xml').properties).toEqual({
      dir: 'logs/${app}',
      between: ' | ',
      start: '%d ',
    });
  });

  test('a properties file keeps one that is escaped', () => {
    const { properties } = parseConfig('property.a = >\\   \nproperty.b = \\\\  ', 'properties');
    expect(properties).toEqual({ a: '> ', b: '\\' });
  });
});

describe('XML', () => {
  test('an attribute can be an element, with CDATA', () => {
    const pattern =
      '<PatternLayout><Pattern>\n  <![CDATA[<%p> %m]]>&amp;%n\n</Pattern></PatternLayout>';
    expect(appenderOf(`<Console><name>out</name>${pattern}</Console>`).layout.pattern).toBe(
      '<%p> %m&%n',
    );
  });

  test('a doctype, namespaces and notes between elements change nothing', () => {
    const text = TEXTS.xml
      .replace('<!--', '<!DOCTYPE Configuration SYSTEM "no-such.dtd"><!--')
      .replace(
        '<Configuration',
        '<Configuration xmlns="urn:a" xmlns:xsi="urn:b" xsi:schemaLocation="a b"',
      )
      .replace('<Appenders>', '<Appenders> // the console');
    expect(parseConfig(text, 'xml')).toEqual(TYPED);
  });

  test('entities and includes are refused', () => {
    const entity = `<!DOCTYPE Configuration [\n<!ENTITY more SYSTEM "more.xml">]>\n${xmlWith('&more;')}`;
    expect(mistakesIn(entity)).toEqual([
      expect.stringMatching(/^line 2: XML entities are not supported/),
    ]);
    expect(mistakesIn(xmlWith('<List name="out"/>', '<xi:include href="more.xml"/>'))).toEqual([
      expect.stringContaining("Log4j's xi:include is not supported. No include is fetched."),
    ]);
  });

  test('an element that is left open is named', () => {
    expect(mistakesIn('<Configuration>\n<Appenders>\n<List name="out">\n</Appenders>')).toEqual([
      "line 4: It is not well-formed XML: unexpected close tag. 'List' at line 3 is still open.",
    ]);
  });

  test("`type` names an element in strict mode, and is otherwise a generic element's only", () => {
    const typed = xmlWith('<Console type="List" name="out"/>');
    expect(mistakesIn(typed)[0]).toContain("Unknown Console attribute 'type'");
    const strict = typed.replace('<Configuration', '<Configuration strict="true"');
    expect(parseConfig(strict, 'xml').appenders.out).toEqual({ type: 'capture' });
    expect(appenderOf('<Appender type="List" name="out"/>')).toEqual({ type: 'capture' });
  });

  test('arbiters choose elements by the environment', () => {
    const text = xmlWith(`<Select>
      <DefaultArbiter><Console name="out"/></DefaultArbiter>
      <EnvironmentArbiter propertyName="STAGE" propertyValue="test"><List name="out"/></EnvironmentArbiter>
    </Select><EnvironmentArbiter propertyName="STAGE"><List name="more"/></EnvironmentArbiter>`);
    withEnv({ STAGE: undefined });
    expect(parseConfig(text, 'xml').appenders).toEqual({ out: { type: 'console' } });
    withEnv({ STAGE: 'test' });
    expect(parseConfig(text, 'xml').appenders).toEqual({
      out: { type: 'capture' },
      more: { type: 'capture' },
    });
  });
});

describe('JSON and YAML', () => {
  test('the outer key can be left out', () => {
    expect(parseConfig('{ "loggers": { "root": { "level": "info" } } }', 'json')).toEqual({
      root: { level: 'info' },
    });
  });

  test('a section that has slipped out of Configuration is named', () => {
    expect(mistakesIn('Configuration:\n  name: a\nLoggers:\n  Root: {}', 'yaml')).toEqual([
      "line 3: 'Loggers' is outside 'Configuration'. Move it inside.",
    ]);
  });

  test('a key that is given twice is refused, since one would be lost', () => {
    const json = '{ "Configuration": { "Loggers": {\n"Logger": {},\n"Logger": {} } } }';
    for (const format of ['json', 'yaml']) {
      expect(mistakesIn(json, format)[0]).toMatch(/^line 3: The key 'Logger' is given twice/);
    }
  });

  test('a syntax error has its line', () => {
    expect(mistakesIn('{ "Configuration": {\n"a": 1\n"b": 2 } }', 'json')).toEqual([
      'line 3: It is not valid JSON: comma expected.',
    ]);
    expect(mistakesIn('Configuration:\n  PatternLayout:\n    pattern: %m%n\n', 'yaml')[0]).toMatch(
      /^line 3: It is not valid YAML: .* Put a pattern in quotes\.$/,
    );
  });

  test("YAML has anchors, merge keys, and 'no' for a flag only", () => {
    const { loggers, properties } = parseConfig(
      `Configuration:
        Properties: { Property: { name: country, value: no } }
        Loggers:
          Logger:
            - &quiet { name: a, level: off, additivity: no }
            - { <<: *quiet, name: b }`,
      'yaml',
    );
    expect(properties).toEqual({ country: 'no' });
    expect(loggers).toEqual({ a: { level: 'off', additivity: false }, b: loggers.a });
  });

  test('aliases that multiply or loop stop at a limit', () => {
    const levels = Array.from(
      { length: 9 },
      (_, at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]`,
    );
    expect(() => parseConfig(['a0: &a0 x', ...levels].join('\n'), 'yaml')).toThrow(
      'more than 100,000 values',
    );
    expect(() => parseConfig('Configuration: &a { b: *a }', 'yaml')).toThrow(
      'nested more than 50 deep',
    );
    expect(() => parseConfig('Configuration: &a { <<: *a }', 'yaml')).toThrow(
      'nested more than 50 deep',
    );
  });
});

describe('properties', () => {
  test('the last value of a key wins, and a listed id can have dots', () => {
    const text =
      'loggers = a.b\nlogger.a.b.name = a.b\nlogger.a.b.level = info\nlogger.a.b.level = warn';
    expect(parseConfig(text, 'properties').loggers).toEqual({ 'a.b': { level: 'warn' } });
  });

  test('a part with no type, an unknown prefix and an unknown id are each named', () => {
    const text =
      'apender.a.type = File\nappenders = b, cc\nappender.b.type = Console\nappender.b.layout.pattern = %m';
    expect(mistakesIn(text, 'properties')).toEqual([
      expect.stringMatching(/^line 1: Unknown prefix 'apender'. Did you mean 'appender'\?/),
      expect.stringMatching(/^line 2: Unknown appender id 'cc'/),
      "line 4: 'appender.b.layout' has no type. Add 'appender.b.layout.type'.",
    ]);
  });
});

test.each([
  ['xml', '<a>'.repeat(20_000)],
  ['json', '['.repeat(20_000)],
  ['yaml', '['.repeat(20_000)],
  ['properties', `appender.${'a.'.repeat(20_000)}type = File`],
])('deep nesting in %s stops at the limit', (format, text) => {
  expect(mistakesIn(text, format)).toEqual([
    'line 1: It is nested more than 50 deep, which is the limit.',
  ]);
});

test.each([
  ['xml', '<log4j:configuration><root/></log4j:configuration>'],
  [
    'xml',
    '<configuration><appender name="a" class="ch.qos.logback.core.ConsoleAppender"/></configuration>',
  ],
  ['properties', 'log4j.rootLogger = INFO, stdout'],
])("an older library's %s is named as such", (format, text) => {
  expect(mistakesIn(text, format)).toEqual([
    expect.stringMatching(/Log4j 1's .*Only Log4j 2's can be read/),
  ]);
});

test('wrong arguments are refused', () => {
  expect(() => parseConfig(undefined, 'xml')).toThrow(
    'must be a string or a Buffer, not undefined',
  );
  expect(() => parseConfig('a: b', 'yml')).toThrow("Unknown format 'yml'. Did you mean 'yaml'?");
  expect(() => parseConfig('a: b', 'yaml', { parital: true })).toThrow("Did you mean 'partial'?");
});
