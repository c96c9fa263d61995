import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { entries } from './tsdown.config.js';

// Tests and examples import 'logwitness' as a user does, and get the source.
const alias = Object.entries(entries).map(([name, path]) => ({
  find: new RegExp(name === 'index' ? '^logwitness$' : `^logwitness/${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

const setupFiles = [entries.vitest];

export default defineConfig({
  resolve: { alias },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'source',
          include: ['test/**/*.test.{js,ts}'],
          exclude: ['test/consumers/**', 'test/browser/**', 'test/versions/**'],
          setupFiles,
          testTimeout: 30_000,
        },
      },
      {
        extends: true,
        test: { name: 'examples', include: ['examples/**/*.test.ts'], setupFiles },
      },
      {
        extends: true,
        test: {
          name: 'consumers',
          include: ['test/consumers/**/*.test.{js,ts}'],
          globalSetup: ['test/consumers/support/pack.js'],
          testTimeout: 240_000,
          hookTimeout: 240_000,
        },
      },
    ],
  },
});
