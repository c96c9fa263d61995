import { readFileSync } from 'node:fs';
import { mountLogDir, useClock } from 'logwitness/files';
import { parseConfig, withContext } from 'logwitness/logging';
import { expect, test } from 'vitest';
import { contextWith } from '../../support/context.js';
import { withEnv } from './support.js';

// Each case holds the files that Log4j itself wrote for a configuration.

const casesOf = (name) =>
  readFileSync(new URL(`../../../fixtures/${name}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const belowLogs = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, lines]) => [name.replace('logs/', ''), lines]),
  );

test.for(casesOf('config'))('$id gives the files that Log4j gives', async (sample) => {
  withEnv(sample.env);
  const dir = mountLogDir('logs');
  const { context, reports } = await contextWith(parseConfig(sample.config, sample.format));

  for (const { logger, level, message, marker, context: fields = {} } of sample.events) {
    const log = marker ? context.getLogger(logger).marked(marker) : context.getLogger(logger);
    withContext(fields, () => log[level](message));
  }
  await context.shutdown();

  expect(dir.files).toEqual(belowLogs(sample.files));
  expect(reports).toEqual([]);
});

test.for(casesOf('rolling'))('$id rolls as Log4j does', async (sample) => {
  const clock = useClock({ now: sample.start });
  const dir = mountLogDir('logs');
  const load = () => parseConfig(sample.config, 'xml');
  const { context, log, reports } = await contextWith(load());

  for (const step of sample.steps) {
    if ('log' in step) log.info(step.log);
    else if ('advanceMs' in step) await clock.advance(step.advanceMs);
    else {
      await context.shutdown();
      await context.configure(load());
    }
  }
  await context.shutdown();

  expect(dir.files).toEqual(belowLogs(sample.files));
  expect(reports).toEqual([]);
});
