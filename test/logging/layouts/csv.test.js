import { expect, test } from 'vitest';
import { csvLayout, csvLogEventLayout } from '../../../src/logging/layouts/index.ts';
import { errorWith, eventWith, TIME } from './support.js';

const columns = { level: '%p', message: '%m' };
const row = (message, options) => csvLayout({ columns, ...options }).format(eventWith({ message }));

test('the header names the columns, unless it is turned off or given', () => {
  expect(csvLayout().header()).toBe('time,level,logger,marker,message,fields,error\r\n');
  expect(csvLayout({ columns: { 'a,b': '%m' } }).header()).toBe('"a,b"\r\n');
  expect(csvLayout({ header: false }).header).toBeUndefined();
  expect(csvLayout({ header: 'mine%n' }).header()).toBe('mine\n');
});

test('the default columns hold the fields and the whole error', () => {
  const error = errorWith('no');
  expect(
    csvLayout()
      .format(eventWith({ fields: { a: 1, b: 2 }, error }))
      .replace(/^[^,]+/, ''),
  ).toBe(`,INFO,shop.cart,,paid,"{a=1, b=2}","${error.stack}"\r\n`);
});

test.each([
  ['plain', 'plain'],
  ['a,b', '"a,b"'],
  ['say "hi"', '"say ""hi"""'],
  ['two\nlines', '"two\nlines"'],
  [' padded', '" padded"'],
  ['=1+2', "'=1+2"],
  ['+SUM(A1)', "'+SUM(A1)"],
  ['-2+3', "'-2+3"],
  ['@A1', "'@A1"],
  ['\t=1', "'\t=1"],
  [' =1', "' =1"],
  ['=A1,"x"', `"'=A1,""x"""`],
  ['-12.5', '-12.5'],
])('the message %j is the cell %j', (message, cell) => {
  expect(row(message)).toBe(`INFO,${cell}\r\n`);
});

test.each([
  [{ delimiter: ';', recordSeparator: '\n' }, 'a;b', 'INFO;"a;b"\n'],
  [{ quote: '$' }, 'a$b', 'INFO,$a$$b$\r\n'],
  [{ quoteMode: 'ALL' }, '', '"INFO",""\r\n'],
  [{ quoteMode: 'NON_NUMERIC' }, '12', '"INFO",12\r\n'],
  [{ format: 'TDF' }, 'a,b', 'INFO\ta,b\r\n'],
  [{ format: 'MySQL' }, 'a\n\\b', 'INFO\ta\\n\\\\b\n'],
  [{ nullString: 'NULL' }, '', 'INFO,NULL\r\n'],
  [{ columns: { message: '%m' } }, '', '""\r\n'],
])('%j changes how %j is written', (options, message, expected) => {
  expect(row(message, options)).toBe(expected);
});

test("csvLogEventLayout has Log4j's fourteen columns and no header", () => {
  const layout = csvLogEventLayout();
  const event = eventWith({ marker: 'AUDIT', fields: { a: 1 }, error: errorWith('no') });
  expect(layout.header).toBeUndefined();
  expect(layout.format(event).split(',')).toEqual([
    ...['0', String(TIME), 'INFO', expect.stringMatching(/^\d+$/), 'main', '5', 'paid'],
    ...['logwitness.Logger', 'shop.cart', 'AUDIT', 'Error: no', '', '{a=1}', '[]\r\n'],
  ]);
});

test.each([
  [{ delimiter: '"' }, 'quote and delimiter must differ'],
  [{ delimiter: ', ' }, 'delimiter must be one character'],
  [{ quoteMode: 'NONE' }, 'needs an escape character'],
  [{ format: 'Exel' }, "Did you mean 'excel'?"],
  [{ columns: {} }, 'at least one entry'],
  [{ columns: { text: '%mesage' } }, "csvLayout: column 'text': In the pattern '%mesage'"],
])('%j is refused', (options, message) => {
  expect(() => csvLayout(options)).toThrow(message);
});
