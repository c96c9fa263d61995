import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseConfig } from 'logwitness/logging';
import { onTestFinished, vi } from 'vitest';

/** Makes a folder with these files the working folder, until the test ends. */
export function inFolder(files = {}) {
  const before = process.cwd();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'logwitness-config-')));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true, force: true });
  });
  return folder;
}

export function withEnv(variables = {}) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A whole configuration on one line, whose root writes to the appender 'out'. */
export const xmlWith = (appenders, more = '') =>
  `<Configuration>${more}<Appenders>${appenders}</Appenders><Loggers><Root level="all"><AppenderRef ref="out"/></Root></Loggers></Configuration>`;

/** The typed configuration of the appender 'out'. It is checked, and never started. */
export const appenderOf = (...parts) => parseConfig(xmlWith(...parts), 'xml').appenders.out;

export const layoutOf = (layout) => appenderOf(`<Console name="out">${layout}</Console>`).layout;

/** 'place: message' for each mistake that `read` throws. */
export function mistakesOf(read) {
  try {
    read();
  } catch (error) {
    if (!error.mistakes) throw error;
    return error.mistakes.map(({ place, message }) => `${place}: ${message}`);
  }
  throw new Error('It was read without a mistake.');
}

export const mistakesIn = (text, format = 'xml') => mistakesOf(() => parseConfig(text, format));
