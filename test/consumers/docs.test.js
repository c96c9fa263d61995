import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { CHECKOUT } from './support/pack.js';
import { createProject } from './support/project.js';

const read = (name) => readFileSync(join(CHECKOUT, name), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(join(CHECKOUT, folder), { recursive: true }).filter((name) => name.endsWith(ending));
const PAGES = [
  'README.md',
  'examples/README.md',
  ...filesIn('docs', '.md').map((it) => `docs/${it}`),
];

/** Each block marked `ts` as a test file, named after its page and line. `ts fragment` is left out. */
function samples() {
  return PAGES.flatMap((page) => {
    const text = read(page);
    return Array.from(text.matchAll(/^```ts\n([\s\S]*?)^```$/gm), ({ 1: code, index }) => {
      const line = text.slice(0, index).split('\n').length;
      return [`samples/${page.replace('/', '-')}-${line}.test.ts`, code];
    });
  });
}

test('the code samples compile and pass on the packed package', async () => {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext' };
  const files = {
    ...Object.fromEntries(samples()),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      include: ['samples'],
      compilerOptions: { ...compilerOptions, types: ['node', 'logwitness/vitest'] },
    }),
  };
  const project = createProject({ tarball: inject('tarball'), files });
  onTestFinished(project.remove);
  const { code, output } = await project.run('vitest', ['--passWithNoTests']);
  expect(code, output).toBe(0);
  expect(output).toContain(`Test Files  ${samples().length} passed`);
  expect((await project.node(['node_modules/typescript/bin/tsc'])).output).toBe('');
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const prose = read(page).replace(/^```[\s\S]*?^```$|`[^`\n]*`/gm, '');
  const targets = Array.from(prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, path]) => path);
  expect(targets.filter((path) => !existsSync(join(CHECKOUT, dirname(page), path)))).toEqual([]);
});

test('every example and every page is listed', () => {
  const unlisted = (index, names) => names.filter((name) => !read(index).includes(`${name})`));
  expect(unlisted('examples/README.md', filesIn('examples', '.test.ts'))).toEqual([]);
  expect(unlisted('README.md', filesIn('docs', '.md'))).toEqual([]);
});
