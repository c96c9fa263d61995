// Log over mutual TLS from PKCS12 stores, with the password as a value, a variable or a file.
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useConfig } from 'logwitness';
import { tempLogDir } from 'logwitness/files';
import { getLogger, logging } from 'logwitness/logging';
import { startSyslogReceiver } from 'logwitness/receivers';
import { expect, onTestFinished, test, vi } from 'vitest';

const folder = tempLogDir().path;
const passwordFile = join(folder, 'password.txt');
writeFileSync(passwordFile, 'changeit\n');

/** Packs PEM text into a store with openssl, and returns its path. */
function pkcs12(name: string, pem: string, ...flags: string[]): string {
  writeFileSync(join(folder, 'in.pem'), pem);
  const command = `pkcs12 -export -in in.pem -out ${name} -passout pass:changeit`.split(' ');
  execFileSync('openssl', [...command, ...flags], { cwd: folder });
  return join(folder, name);
}

const lacksOpenssl = spawnSync('openssl', ['version']).status !== 0;

test.skipIf(lacksOpenssl).each([
  ['a value', { password: 'changeit' }],
  ['a variable', { passwordEnvironmentVariable: 'STORE_PASSWORD' }],
  ['a file', { passwordFile }],
])('the password is %s', async (_, password) => {
  vi.stubEnv('STORE_PASSWORD', 'changeit');
  onTestFinished(() => void vi.unstubAllEnvs());
  const syslog = await startSyslogReceiver({ tls: { requireClientCert: true } });
  const { host, port, ca, clientCert } = syslog;
  const identity = `${clientCert?.cert}${clientCert?.key}`;
  const tls = {
    keyStore: { location: pkcs12('client.p12', identity), ...password },
    trustStore: { location: pkcs12('trust.p12', `${ca}`, '-nokeys'), ...password },
  };
  useConfig(logging, {
    appenders: { syslog: { type: 'syslog', host, port, format: 'rfc5424', tls } },
    root: { appenders: ['syslog'] },
  });

  getLogger('shop').error('payment failed');
  await syslog.waitFor();

  expect(syslog).toHaveReceivedExactly([{ severity: 'err', message: 'payment failed' }]);
});
