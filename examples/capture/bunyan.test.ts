// Assert on a bunyan child's events, below the logger's threshold and after its serializers.
import bunyan from 'bunyan';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

const logger = bunyan.createLogger({ name: 'shop', serializers: { user: ({ id }) => ({ id }) } });
const authLog = logger.child({ part: 'auth' });

test('signing in logs the user, but not the password', () => {
  const logs = captureLogs(logger);

  authLog.debug({ user: { id: 7, password: 'hunter2' } }, 'signed in');

  expect(logs).toHaveLogged({ message: 'signed in', fields: { part: 'auth', user: { id: 7 } } });
  expect(logs).not.toLeak('hunter2');
});
