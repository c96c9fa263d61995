// Wait for a child process to log that it is ready.
import { spawn } from 'node:child_process';
import { captureLogs } from 'logwitness';
import { expect, test } from 'vitest';

test('the server says which port it has', async () => {
  const script = `console.log(JSON.stringify({ level: 'info', msg: 'listening', port: 8080 }))`;
  const logs = captureLogs(spawn(process.execPath, ['--eval', script]));

  const [ready] = await logs.waitFor('listening', { timeout: 20_000 });

  expect(ready?.fields.port).toBe(8080);
});
