import { mountLogDir, tempLogDir, useClock } from 'logwitness/files';
import { describe, expect, test } from 'vitest';

const { scenarios, play } = require('../consumers/files/rotators.cjs');

describe.each(Object.entries(scenarios))('%s', (_, scenario) => {
  test('leaves the same files on a mount as in a real folder', async () => {
    expect(await play(scenario, mountLogDir, useClock)).toEqual(scenario.files);
    expect(await play(scenario, tempLogDir, useClock)).toEqual(scenario.files);
  });
});
