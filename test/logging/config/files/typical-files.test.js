import { mountLogDir } from 'logwitness/files';
import { loadConfig, withContext } from 'logwitness/logging';
import { expect, test } from 'vitest';
import { contextWith } from '../../support/context.js';

// These files are written in the manner of those that Java projects ship, habits and all.

const load = (name) => loadConfig(new URL(`../../../fixtures/log4j2/${name}`, import.meta.url));

test.each(['web-app.xml', 'server.properties', 'broker.yaml', 'service.json'])(
  '%s sends each level to its file',
  async (name) => {
    const dir = mountLogDir('logs');
    const { context, reports } = await contextWith(load(name));
    const log = context.getLogger('com.example.Shop');
    log.debug('hidden');
    log.info('started');
    log.error('failed');
    await context.shutdown();

    expect(dir).toHaveLogFiles({ 'info.log': [/started/], 'error.log': [/failed/] });
    expect(reports).toEqual([]);
  },
);

test('a route inside a route gets the values of both', async () => {
  const dir = mountLogDir('logs');
  const { context, log } = await contextWith(load('broker.yaml'));
  for (const [name, instance] of [
    ['resize', 1],
    ['resize', 2],
    ['crop', 1],
  ]) {
    withContext({ function: name, instance }, () => log.info(`${name} ${instance}`));
  }
  await context.shutdown();

  expect(dir).toHaveLogFiles({
    'info.log': [],
    'error.log': [],
    'resize/1.log': ['resize 1'],
    'resize/2.log': ['resize 2'],
    'crop/1.log': ['crop 1'],
  });
});
