import { readFileSync } from 'node:fs';

export const TIME = Date.parse('2024-03-05T14:07:09.045Z');

export const CALL_SITE = { file: '/app/src/cart.ts', line: 12, column: 5, method: 'Cart.pay' };

export function eventWith(parts = {}) {
  const level = 'level' in parts ? parts.level : 'info';
  return {
    time: TIME,
    level,
    levelName: level ?? '',
    logger: 'shop.cart',
    message: 'paid',
    fields: {},
    source: 'logging',
    ...parts,
  };
}

export function casesOf(name) {
  const text = readFileSync(new URL(`../../fixtures/${name}.jsonl`, import.meta.url), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** An error with the same two frames on every machine. */
export function errorWith(message, properties = {}) {
  const stack = `Error: ${message}\n    at Cart.pay (/app/src/cart.ts:12:5)\n    at run (/app/node_modules/web/run.js:3:1)`;
  return Object.assign(new Error(message), { stack }, properties);
}

export const SEEDED = { seed: 20240305, numRuns: 100 };
