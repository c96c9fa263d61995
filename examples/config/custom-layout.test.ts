// Name a layout of your own in a properties file.
import { mountLogDir } from 'logwitness/files';
import { createLoggingContext, loadConfig, registerLayout } from 'logwitness/logging';
import { expect, onTestFinished, test } from 'vitest';

const file = new URL('./custom-layout.properties', import.meta.url);

test('a registered layout gets its attributes', async () => {
  const unregister = registerLayout('ShoutLayout', ({ ending }: { ending: string }) => ({
    format: (event) => `${event.message.toUpperCase()}${ending}\n`,
  }));
  onTestFinished(unregister);
  const dir = mountLogDir('logs');
  const logging = createLoggingContext();
  await logging.configure(loadConfig(file));

  logging.getLogger('shop').info('sold out');
  await logging.shutdown();

  expect(dir).toHaveLogFiles({ 'app.log': ['SOLD OUT!!'] });
});

test('one that is not registered is an error, never a silent default', () => {
  expect(() => loadConfig(file)).toThrow(
    "custom-layout.properties:4: Unknown layout 'ShoutLayout'",
  );
});
