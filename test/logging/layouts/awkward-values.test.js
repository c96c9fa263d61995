import { describe, expect, test } from 'vitest';
import * as layouts from '../../../src/logging/layouts/index.ts';
import { errorWith, eventWith } from './support.js';

const fail = () => {
  throw new Error('unreadable');
};
const withGetter = (target, key) =>
  Object.defineProperty(target, key, { get: fail, enumerable: true });
const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, {});

const circular = { list: [] };
circular.list.push(circular, new Map([[circular, circular]]));
const web = Array.from({ length: 30 }, () => ({}));
for (const node of web) node.links = [...web];
const revoked = Proxy.revocable({}, {});
revoked.revoke();

const VALUES = {
  circular,
  web,
  bigint: { n: 1n },
  collections: new Set([new Map([[Symbol('key'), () => {}]]), new BigInt64Array(1)]),
  getter: withGetter({}, 'bad'),
  toJSON: { toJSON: fail },
  revoked: revoked.proxy,
  bare: Object.create(null),
  deep: nested(20_000, (inner) => ({ inner })),
};

const LAYOUTS = {
  pattern: layouts.patternLayout('%m %X %X{value} %X{value.bad} %kvp %ex{short.message} %ex %rEx'),
  json: layouts.jsonLayout(),
  ecs: layouts.ecsLayout(),
  gcp: layouts.gcpLayout({ labelFields: ['value', 'value.bad'] }),
  template: layouts.jsonTemplateLayout(),
  log4j: layouts.log4jJsonLayout({ properties: true }),
  csv: layouts.csvLayout(),
  html: layouts.htmlLayout(),
  masking: layouts.maskingLayout(layouts.jsonLayout(), { patterns: [/secret/], fields: ['**.x'] }),
};

describe.each(Object.entries(LAYOUTS))('the %s layout', (_, layout) => {
  const expectWritten = (parts) => {
    const text = layout.format(eventWith(parts));
    expect(layout.contentType === 'application/json' ? JSON.parse(text).message : text).toContain(
      'paid',
    );
  };

  test.each(Object.keys(VALUES))('writes an event with the value %s', (name) => {
    const value = VALUES[name];
    expectWritten({ fields: { value }, error: errorWith('no', { cause: value, code: value }) });
  });

  test('writes an event whose field and error cannot be read', () => {
    expectWritten({
      fields: withGetter({}, 'value'),
      error: withGetter(errorWith('no'), 'message'),
    });
  });
});
