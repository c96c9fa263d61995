import { createRequire } from 'node:module';
import { parseConfig } from 'logwitness/logging';
import { expect, test } from 'vitest';

const PARSERS = ['saxes', 'jsonc-parser', 'yaml', 'dot-properties'];

function loaded() {
  const paths = Object.keys(createRequire(import.meta.url).cache).map((path) =>
    path.replaceAll('\\', '/'),
  );
  return PARSERS.filter((name) => paths.some((path) => path.includes(`node_modules/${name}/`)));
}

test('each parser loads when its format is first read', () => {
  expect(loaded()).toEqual([]);
  parseConfig('<Configuration/>', 'xml');
  expect(loaded()).toEqual(['saxes']);
  parseConfig('{ "Configuration": {} }', 'json');
  expect(loaded()).toEqual(['saxes', 'jsonc-parser']);
});
