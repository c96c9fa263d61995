import { spawnSync } from 'node:child_process';

console.log(
  '\nThe examples passed. The next test is wrong on purpose, to show how a failure reads.',
);
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--mode=demo'];
const { status } = spawnSync(process.execPath, vitest, { stdio: 'inherit' });
process.exitCode = status === 1 ? 0 : 1;
