import { expect, test } from 'vitest';
import { htmlLayout } from '../../../src/logging/layouts/index.ts';
import { CALL_SITE, errorWith, eventWith } from './support.js';

const page = (layout, parts) => layout.header() + layout.format(eventWith(parts)) + layout.footer();
const cells = (html, tag) =>
  Array.from(html.matchAll(new RegExp(`<${tag}\\b[^>]*>([^<]*)`, 'g')), ([, text]) => text);

test('an event is a row under the headings, with rows for its fields and its error', () => {
  const layout = htmlLayout({
    title: 'Alerts',
    datePattern: 'HH:mm',
    timezone: 'GMT+2',
    locationInfo: true,
  });
  const error = errorWith('no');
  const html = page(layout, { callSite: CALL_SITE, fields: { id: 7 }, error });
  expect(cells(html, 'title')).toEqual(['Alerts']);
  expect(cells(html, 'th')).toEqual(['Time', 'Thread', 'Level', 'Logger', 'File:Line', 'Message']);
  expect(cells(html, 'td')).toEqual([
    '16:07',
    'main',
    'INFO',
    'shop.cart',
    'cart.ts:12',
    'paid',
    '{id=7}',
    error.stack,
  ]);
  expect(layout).toMatchObject({ contentType: 'text/html', needsCallSite: true });
});

test('markup in any part of an event or option adds no tag', () => {
  const tagsWith = (text) =>
    page(htmlLayout({ title: text, fontName: text, locationInfo: true }), {
      message: text,
      logger: text,
      thread: text,
      fields: { [text]: text },
      error: errorWith(text),
      callSite: { ...CALL_SITE, file: text },
    }).match(/<\/?\w*|[>"]/g);
  expect(tagsWith('"><b>bold<td>')).toEqual(tagsWith('plain'));
});

test('a wrong font size or zone is refused', () => {
  expect(() => htmlLayout({ fontSize: 'smal' })).toThrow("Did you mean 'small'?");
  expect(() => htmlLayout({ timezone: 'Mars' })).toThrow("htmlLayout: Unknown time zone 'Mars'");
});
