import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FOLDERS, writing } from './support.js';

const cases = readFileSync(new URL('../../../fixtures/rolling.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

/** The typed form of a case's appender. Its XML is regular enough to read by element name. */
function typed(xml) {
  const element = (name) => {
    const attributes = new RegExp(`<${name}\\b([^>]*)>`).exec(xml)?.[1];
    const pairs = attributes?.matchAll(/(\w+)="(?:logs\/)?([^"]*)"/g);
    return pairs && Object.fromEntries(Array.from(pairs, ([, key, value]) => [key, value]));
  };
  const { fileName, filePattern } = element('RollingFile');
  const deletion = element('Delete') && {
    basePath: '.',
    glob: element('IfFileName').glob,
    age: element('IfLastModified')?.age,
    count: element('IfAccumulatedFileCount')?.exceeds,
  };
  return {
    fileName,
    filePattern,
    policies: {
      size: element('SizeBasedTriggeringPolicy')?.size,
      time: element('TimeBasedTriggeringPolicy'),
      startup: element('OnStartupTriggeringPolicy'),
    },
    strategy: { ...element('\\w+RolloverStrategy'), delete: deletion },
  };
}

describe.each(FOLDERS)('on %s, the files are those of Log4j', (_, open) => {
  test.each(cases)('$id: $about', async ({ config, start, steps, files }) => {
    const app = await writing(typed(config), { open, now: start });
    for (const step of steps) {
      if (step.log) app.log(step.log);
      else if (step.restart) await app.restart();
      else await app.clock.advance(step.advanceMs);
    }
    await app.context.shutdown();
    const expected = Object.entries(files).map(([name, lines]) => [name.slice(5), lines]);
    expect(await app.files()).toEqual(Object.fromEntries(expected));
    expect(app.reports).toEqual([]);
  });
});
