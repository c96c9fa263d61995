import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { CHECKOUT } from './support/pack.js';
import { createProject } from './support/project.js';

const MATCHERS = readFileSync(new URL('fixtures/types/matchers.ts', import.meta.url), 'utf8');

let project;
beforeAll(() => {
  project = createProject({ tarball: inject('tarball'), from: join(CHECKOUT, 'examples') });
});
afterAll(() => project.remove());

async function compile(folder, { include = ['.'], types, type }) {
  const options = { strict: true, noEmit: true, skipLibCheck: true, types: ['node', ...types] };
  const compilerOptions = { ...options, module: 'nodenext', target: 'esnext' };
  project.write({
    [`${folder}/package.json`]: JSON.stringify({ type }),
    [`${folder}/tsconfig.json`]: JSON.stringify({ compilerOptions, include }),
  });
  const { code, output } = await project.node(['node_modules/typescript/bin/tsc', '-p', folder]);
  return { code, output };
}

test.each([
  ['vitest', 'module', ['logwitness/vitest'], `export { expect } from 'vitest';`],
  ['jest', 'commonjs', ['jest', 'logwitness/jest'], 'const e = expect; export { e as expect };'],
  ['jest-globals', 'commonjs', ['logwitness/jest'], `export { expect } from '@jest/globals';`],
  ['node-test', 'module', ['logwitness/node-test'], `export { expect } from 'expect';`],
])('with %s, right queries compile and wrong ones do not', async (name, type, types, runner) => {
  project.write({ [`for-${name}/matchers.ts`]: MATCHERS, [`for-${name}/runner.ts`]: runner });
  expect(await compile(`for-${name}`, { types, type })).toEqual({ code: 0, output: '' });
});

test('the examples compile against the packed package', async () => {
  const settings = {
    include: ['**/*.test.ts', 'watch/suite'],
    types: ['logwitness/vitest'],
    type: 'module',
  };
  expect(await compile('.', settings)).toEqual({ code: 0, output: '' });
});
