import assert from 'node:assert/strict';
import { pack } from '../../consumers/support/pack.js';
import { createProject } from '../../consumers/support/project.js';
import { compare } from '../measure.js';

const TESTS = `
  const logger = pino({ level: 'silent' });
  for (let n = 0; n < 10; n++) {
    test('adds ' + n, () => { logger.info({ n }, 'adding'); expect(n + 1).toBeGreaterThan(n); });
  }`;

const suite = (folder, extension, header) =>
  Array.from({ length: 50 }, (_, n) => [`${folder}/${n}.test.${extension}`, header + TESTS]);

const { tarball, remove } = pack();
const project = createProject({
  tarball,
  files: Object.fromEntries([
    ...suite('for-vitest', 'mjs', `import pino from 'pino';`),
    ...suite('for-jest', 'cjs', `const pino = require('pino');`),
    ['plain.config.mjs', `export default { cacheDir: '.cache' };`],
  ]),
});

const running = (args) => (time) =>
  time(async () => {
    const { code, output } = await project.node(args);
    assert(code === 0 && output.includes('500 passed'), output);
  });

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--globals', 'for-vitest'];
const jest = ['node_modules/jest/bin/jest.js', 'for-jest'];
try {
  for (const [name, plain, setUp] of [
    ['Vitest', [...vitest, '--config=plain.config.mjs'], vitest],
    ['Jest', jest, [...jest, '--setupFilesAfterEnv=logwitness/jest']],
  ]) {
    await compare({
      work: `A 50-file suite with the set-up line, ${name}`,
      beside: 'without it',
      atMost: 1.05,
      rounds: Number(process.env.ROUNDS ?? 21),
      warmUp: 1,
      ours: running(setUp),
      peer: running(plain),
    });
  }
} finally {
  project.remove();
  remove();
}
