import * as vitest from 'vitest';
import { beginBlock, beginFile, beginTest, finish } from '../../src/capture/lifecycle.ts';
import { runInScope, type Scope } from '../../src/scope/scope.ts';
import { type LogwitnessMatchers, matchers } from '../index.ts';
import { appendTo, joined, outcomeOf } from './failures.ts';

declare module 'vitest' {
  interface Assertion<T> extends LogwitnessMatchers<void, T> {}
}

type Suite = vitest.RunnerTestSuite;
type Test = vitest.RunnerTestCase;
type Hook = (...args: never[]) => unknown;

/** `vitest/suite`, as it was before 4.1. */
interface SuiteTools {
  getHooks(suite: Suite): Record<'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach', Hook[]>;
  getFn(test: Test): () => unknown;
  setFn(test: Test, run: () => unknown): void;
}

let root: vitest.RunnerTestFile | undefined;
const file = beginFile(() => ({ path: root?.filepath ?? '', project: root?.projectName }));
const scopes = new WeakMap<Suite | Test, Scope>();
const forTheFile: Error[] = [];

vitest.expect.extend(matchers);
if ('aroundEach' in vitest) useAroundHooks();
else await wrapHooks();

function useAroundHooks(): void {
  const around = async (
    task: Suite | Test,
    scope: Scope,
    run: () => Promise<void>,
  ): Promise<void> => {
    const end = ending(task, scope);
    await runInScope(scope, run).finally(end);
  };
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads the first parameter for fixtures.
  vitest.aroundAll((runFile, {}, suite) => {
    for (const [block, scope] of blocksOf(suite as Suite)) {
      if (scope === file) continue;
      vitest.TestRunner.getSuiteHooks(block).aroundAll.unshift((run) => around(block, scope, run));
    }
    return around(suite as Suite, file, runFile);
  });
  vitest.aroundEach((run, { task }) => around(task as Test, begin(task as Test), run));
}

/** Before 4.1 nothing runs around a test, so each hook and test function is wrapped by itself. */
async function wrapHooks(): Promise<void> {
  const specifier = ['vitest', 'suite'].join('/'); // Vite resolves a literal, and 5 lacks this one.
  const { getHooks, getFn, setFn } = (await import(/* @vite-ignore */ specifier)) as SuiteTools;
  const wrap = (hooks: Hook[], scopeOf: (first: { task: Test }) => Scope | undefined): void =>
    hooks.forEach((hook, index) => {
      const wrapped = (...args: never[]): unknown =>
        runInScope(scopeOf(args[0] as never), () => hook(...args));
      hooks[index] = Object.assign(wrapped, hook);
    });

  vitest.beforeAll((suite: unknown) => {
    for (const [block, scope] of blocksOf(suite as Suite)) {
      const { beforeAll, afterAll, beforeEach, afterEach } = getHooks(block);
      for (const hooks of [beforeAll, afterAll]) wrap(hooks, () => scope);
      for (const hooks of [beforeEach, afterEach]) wrap(hooks, ({ task }) => scopes.get(task));
      afterAll.unshift(ending(block, scope)); // These run last to first.
      for (const test of block.tasks) {
        const run = test.type === 'test' && getFn(test);
        if (run) setFn(test, () => runInScope(scopes.get(test), run));
      }
    }
  });
  vitest.beforeEach(({ task, onTestFinished }) =>
    onTestFinished(ending(task as Test, begin(task as Test))),
  );
}

/** Gives the file and each block in it a scope. */
function blocksOf(suite: Suite, scope = file): [Suite, Scope][] {
  root = suite.file;
  scopes.set(suite, scope);
  const inner = suite.tasks.flatMap((task) =>
    task.type === 'suite' ? blocksOf(task, beginBlock(task.name, scope)) : [],
  );
  return [[suite, scope], ...inner];
}

function begin(test: Test): Scope {
  const scope = beginTest(
    test.name,
    scopes.get(test.suite ?? test.file) ?? file,
    isConcurrent(test),
  );
  scopes.set(test, scope);
  return scope;
}

function isConcurrent(task: Suite | Test | undefined): boolean {
  return task !== undefined && (task.concurrent === true || isConcurrent(task.suite));
}

/** Returns what ends this attempt at a test, or a block. */
function ending(task: Suite | Test, scope: Scope): () => Promise<void> {
  const fromEarlierAttempts = task.result?.errors?.length ?? 0;
  return async () => {
    const failures = task.result?.errors?.slice(fromEarlierAttempts) ?? [];
    const isMeantToFail = task.type === 'test' && task.fails === true;
    const outcome = outcomeOf(isMeantToFail ? [] : failures, task.result?.state === 'skip');
    const { errors, logged } = await finish(scope, outcome);
    if (logged) appendTo(failures[0] ?? errors[0], logged);
    // Thrown here, these would hide behind the failure that the test expects.
    if (isMeantToFail && failures.length > 0) {
      for (const error of errors) appendTo(error, `The test is '${scope.name}', marked as fails.`);
      forTheFile.push(...errors.splice(0));
    } else if (scope === file) errors.push(...forTheFile);
    if (errors.length > 0) throw joined(errors);
  };
}
