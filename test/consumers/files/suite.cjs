const { existsSync } = require('node:fs');
const { scenarios, play } = require('./rotators.cjs');

/** Declares the tests that every runner passes. `timers` turns its fake timers on and off. */
module.exports = function suite({ test, expect, timers, mountLogDir, tempLogDir, useClock }) {
  for (const [name, scenario] of Object.entries(scenarios)) {
    const playBoth = async () => {
      const mount = () => mountLogDir('var/logs');
      expect(await play(scenario, mount, useClock)).toEqual(scenario.files);
      expect(await play(scenario, tempLogDir, useClock)).toEqual(scenario.files);
      expect(existsSync('var')).toBe(false);
    };
    test(`${name}, on real timers`, playBoth);
    test(`${name}, on fake timers`, async () => {
      timers.on();
      await playBoth().finally(timers.off);
    });
  }

  test('the clock has the zone that it is given', async () => {
    const clock = useClock({ now: '2026-03-29', timeZone: 'Europe/Berlin' });
    await clock.advance('1d');
    expect(new Date().getHours()).toBe(1);
    expect(mountLogDir('var/logs', { files: { 'a.gz': ['one'] } })).toHaveLogFile('a.gz', ['one']);
  });

  test('the next test has neither that clock nor that mount', async () => {
    expect(existsSync('var')).toBe(false);
    await new Promise((resolve) => setTimeout(resolve, 0));
  });
};
