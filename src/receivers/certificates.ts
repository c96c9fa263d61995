import { randomUUID } from 'node:crypto';
import { checkFlag, checkOptions } from '../common/options.ts';

type Selfsigned = typeof import('selfsigned');
type Extensions = NonNullable<Parameters<Selfsigned['generate']>[1]>['extensions'];

export interface TlsOptions {
  /** Let in only senders that present `receiver.clientCert`. */
  requireClientCert?: boolean;
}

/** In PEM, under the names that Node's TLS options use. */
export interface ClientCert {
  cert: string;
  key: string;
}

export interface Certificates {
  ca: string;
  client: ClientCert | undefined;
  /** The options of a TLS server. */
  server: ClientCert & { ca: string; requestCert: boolean; rejectUnauthorized: boolean };
}

/** Checks the `tls` option. Undefined if TLS is off. `more` names a receiver's own flags. */
export function tlsOptionsOf<Options extends TlsOptions>(
  caller: string,
  tls: boolean | Options | undefined,
  more: readonly (keyof Options & string)[] = [],
): Partial<Options> | undefined {
  if (tls === undefined || tls === false) return undefined;
  if (tls === true) return {};
  checkOptions(`${caller}: tls`, tls, ['requireClientCert', ...more]);
  for (const [name, flag] of Object.entries(tls)) checkFlag(caller, `tls.${name}`, flag);
  return tls;
}

/** A new authority, whose key is thrown away, and the certificates that it signed. */
export async function createCertificates(options: TlsOptions): Promise<Certificates> {
  const { requireClientCert = false } = options;
  const authority = await issue(`logwitness ${randomUUID()}`, [
    { name: 'basicConstraints', cA: true, critical: true },
    { name: 'keyUsage', keyCertSign: true, critical: true },
  ]);
  const server = await issue('localhost', SERVER, authority);
  const client = requireClientCert
    ? await issue('logwitness client', CLIENT, authority)
    : undefined;
  const ca = authority.cert;
  return {
    ca,
    client,
    server: { ...server, ca, requestCert: requireClientCert, rejectUnauthorized: true },
  };
}

const SERVER: Extensions = [
  { name: 'extKeyUsage', serverAuth: true },
  {
    name: 'subjectAltName',
    altNames: [
      { type: 2, value: 'localhost' },
      { type: 7, ip: '127.0.0.1' },
    ],
  },
];

const CLIENT: Extensions = [{ name: 'extKeyUsage', clientAuth: true }];

async function issue(name: string, extensions: Extensions, ca?: ClientCert): Promise<ClientCert> {
  const { generate } = require('selfsigned') as Selfsigned;
  const issued = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    curve: 'P-256',
    algorithm: 'sha256',
    // Fixed, since `Date` may be fake here while OpenSSL checks the real clock.
    notBeforeDate: new Date('1970-01-01T00:00:00Z'),
    notAfterDate: new Date('9999-01-01T00:00:00Z'),
    extensions,
    ca,
  });
  return { cert: `${issued.cert.trimEnd()}\n`, key: issued.private };
}
