import fc from 'fast-check';
import { mountLogDir, tempLogDir } from 'logwitness/files';
import { expect, test } from 'vitest';
import { writing } from './support.js';

const oneOf = fc.constantFrom;

/** Any appender that is never asked to delete. */
const appenders = fc
  .record({
    fileName: oneOf('app.log', undefined),
    name: oneOf('app-%d-%i.log', '%d{yyyy-MM}/app-%d{dd-HH}-%03i.log', 'app-%d.log'),
    ending: oneOf('', '.gz', '.zip'),
    fileIndex: oneOf('max', 'min', 'nomax'),
    policies: fc.record({
      size: oneOf(undefined, 0, 40, 300),
      time: oneOf(false, true, { interval: 3, modulate: true }),
      cron: oneOf(undefined, '0 0 0/12 * * ?'),
      startup: fc.boolean(),
    }),
    immediateFlush: fc.boolean(),
    createOnDemand: fc.boolean(),
    bufferSize: oneOf(0, 50, 65_536),
  })
  .map(({ name, ending, fileIndex, ...options }) => ({
    ...options,
    filePattern: name + ending,
    strategy: options.fileName && { fileIndex, max: 999 },
  }));

const texts = fc.array(fc.string({ unit: oneOf('a', ' ', 'é', '語', '🙂'), maxLength: 30 }), {
  minLength: 1,
  maxLength: 5,
});
const CALM_STEPS = [
  { weight: 4, arbitrary: fc.tuple(oneOf('log'), texts) },
  { weight: 2, arbitrary: fc.tuple(oneOf('advance'), oneOf(1, '20m', '5h', '1d')) },
  { weight: 4, arbitrary: fc.tuple(oneOf('turn', 'flush', 'rollover', 'reload', 'restart')) },
];
const FAULT_STEPS = [
  { weight: 2, arbitrary: fc.tuple(oneOf('fail'), oneOf('ENOSPC', 'EACCES', 'EIO'), fc.nat(120)) },
  { weight: 1, arbitrary: fc.tuple(oneOf('mend')) },
];

async function check(open, options, steps) {
  const app = await writing(options, { open, timeZone: 'Europe/Berlin', now: '2024-10-26T20:00Z' });
  const lines = [];
  let endFault = () => {};
  const actions = {
    log(more) {
      for (const text of more) app.log(lines[lines.push(`${lines.length} ${text}.`) - 1]);
    },
    advance: (by) => app.clock.advance(by),
    turn: () => new Promise(setImmediate),
    flush: () => app.context.flush(),
    rollover: () => app.appender().rollover().catch(expectFault),
    reload: () => app.configure().catch(expectFault),
    fail(code, afterBytes) {
      endFault();
      endFault = app.dir.fail(code, { afterBytes });
    },
    mend: () => endFault(),
    // Lines that a stop cannot write are reported as lost, so the fault ends first.
    restart() {
      endFault();
      return app.restart();
    },
  };
  try {
    for (const [name, ...args] of steps) await actions[name](...args);
    await actions.restart();
    await app.context.shutdown();
    const files = await app.files();
    expect(Object.values(files).flat().sort()).toEqual([...lines].sort());
    for (const written of Object.values(files)) {
      const first = lines.indexOf(written[0]);
      expect(written).toEqual(lines.slice(first, first + written.length));
    }
    expect(Object.keys(files).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  } finally {
    await app.context.shutdown();
    await app.dir.close();
    app.clock.close();
  }
}

function expectFault(error) {
  expect(error.message).toMatch(/ENOSPC|EACCES|EIO/);
}

test.each([
  ['on the mount, with faults', mountLogDir, [...CALM_STEPS, ...FAULT_STEPS], 150],
  ['on a real disk', tempLogDir, CALM_STEPS, 25],
])(
  'every line is found once, whole and in order, %s',
  { timeout: 120_000 },
  async (_, open, kinds, numRuns) => {
    const steps = fc.array(fc.oneof(...kinds), { minLength: 10, maxLength: 40, size: 'max' });
    const holds = fc.asyncProperty(appenders, steps, (...run) => check(open, ...run));
    await fc.assert(holds, { seed: 4, numRuns });
  },
);
