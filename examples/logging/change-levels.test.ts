// Change levels at run time: one logger, a package, the root, a subtree or a named scheme.
import { useConfig } from 'logwitness';
import { getLogger, type LevelScheme, logging } from 'logwitness/logging';
import { beforeEach, expect, test } from 'vitest';

const levelsOf = (...names: string[]) => names.map((name) => getLogger(name).level);

beforeEach(() => {
  useConfig(logging, { root: { level: 'warn' }, loggers: { 'shop.db': 'error' } });
});

test('one logger changes, and its parent is untouched', () => {
  expect(logging.setLevel('shop.db', 'trace')).toBe('error');
  expect(levelsOf('shop', 'shop.db')).toEqual(['warn', 'trace']);
});

test('a package or the root reaches the loggers that have no level of their own', () => {
  logging.setLevel('shop', 'debug');
  logging.setLevel('', 'info');
  expect(levelsOf('mail', 'shop.cart', 'shop.db')).toEqual(['info', 'debug', 'error']);
});

test('a subtree reaches those that have one too', () => {
  logging.setLevels({ shop: 'debug' }, { subtree: true });
  expect(levelsOf('mail', 'shop.cart', 'shop.db')).toEqual(['warn', 'debug', 'debug']);
});

test('a scheme returns the scheme that undoes it', () => {
  const chasingSlowQueries: LevelScheme = { '': 'error', 'shop.db': 'trace' };

  const before = logging.setLevels(chasingSlowQueries);
  expect(levelsOf('mail', 'shop.db')).toEqual(['error', 'trace']);

  logging.setLevels(before);
  expect(levelsOf('mail', 'shop.db')).toEqual(['warn', 'error']);
});
