// Assert on console output, and keep it out of the runner's.
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

test('an old option prints a warning', () => {
  const logs = captureLogs(console, { mute: true });

  console.warn('%s is deprecated', '--fast', { use: '--quick' });

  expect(logs.text).toMatchInlineSnapshot(`"WARN  --fast is deprecated  { use: '--quick' }"`);
});
