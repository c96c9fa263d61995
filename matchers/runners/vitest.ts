import * as vitest from 'vitest';
import { beginBlock, beginFile, beginTest, finish } from '../../src/capture/lifecycle.ts';
import { runInScope, type Scope } from '../../src/scope/scope.ts';
import { type LogwitnessMatchers, matchers } from '../index.ts';

declare module 'vitest' {
  interface Assertion<T> extends LogwitnessMatchers<void, T> {}
}

vitest.expect.extend(matchers);
const file = beginFile();
const scopes = new WeakMap<object, Scope>();

// biome-ignore lint/correctness/noEmptyPattern: Vitest reads the first parameter for fixtures.
vitest.aroundAll(async (run, {}, suite) => {
  const visit = (task: vitest.RunnerTestSuite, scope: Scope): void => {
    scopes.set(task, scope);
    for (const child of task.tasks) {
      if (child.type !== 'suite') continue;
      const block = beginBlock(child.name, scope);
      vitest.TestRunner.getSuiteHooks(child).aroundAll.unshift(async (runSuite) => {
        await runInScope(block, runSuite);
        const { errors } = await finish(block, { status: 'passed', failures: [] });
        if (errors.length > 0) throw errors;
      });
      visit(child, block);
    }
  };
  visit(suite as vitest.RunnerTestSuite, file);
  await runInScope(file, run);
  const { errors } = await finish(file, { status: 'passed', failures: [] });
  if (errors.length > 0) throw errors;
});

vitest.aroundEach(async (run, { task }) => {
  const scope = beginTest(task.name, scopes.get(task.suite ?? task.file) ?? file);
  await runInScope(scope, run);
  const { errors } = await finish(scope, { status: 'passed', failures: [] });
  if (errors.length > 0) throw errors[0];
});
