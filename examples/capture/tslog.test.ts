// Check that tslog masks a password in a sub-logger's event.
import { captureLogs } from 'logwitness';
import { Logger } from 'tslog';
import { expect, test } from 'vitest';

const logger = new Logger({ name: 'shop', maskValuesOfKeys: ['password'] });
const authLog = logger.getSubLogger({ name: 'auth' });

test('the password is masked', () => {
  const logs = captureLogs(logger, { mute: true });

  authLog.info('signed in', { user: 'ann', password: 'hunter2' });

  expect(logs).toHaveLogged({ logger: 'shop:auth', fields: { user: 'ann', password: '[***]' } });
  expect(logs).not.toLeak('hunter2');
});
