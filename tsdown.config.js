import { defineConfig } from 'tsdown';

/** Each entry point of the package, by its name in `dist/`. */
export const entries = {
  index: 'src/index.ts',
  files: 'src/files/index.ts',
  receivers: 'src/receivers/index.ts',
  logging: 'src/logging/index.ts',
  matchers: 'matchers/index.ts',
  vitest: 'matchers/runners/vitest.ts',
  jest: 'matchers/runners/jest.ts',
  'node-test': 'matchers/runners/node-test.ts',
};

// Vitest cannot be required, so its entry has no CommonJS build.
const { vitest: _, ...requirable } = entries;

const common = {
  platform: 'node',
  target: 'node20',
  fixedExtension: true,
  dts: true,
  logLevel: 'warn',
  checks: { pluginTimings: false },
  deps: { skipNodeModulesBundle: true },
};

export default defineConfig([
  { ...common, format: 'esm', entry: entries },
  { ...common, format: 'cjs', entry: requirable },
]);
