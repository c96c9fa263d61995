import { generateKeyPairSync, type KeyObject, randomBytes, sign } from 'node:crypto';

// The little of RFC 5280 that three fixed certificates need. The libraries for this sign through
// WebCrypto, which refuses the buffers of a jsdom environment.

export interface Identity {
  name: string;
  /** In PEM. */
  cert: string;
  privateKey: KeyObject;
}

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');

/** A DER value of under 64 KiB: its tag, its length in the shortest form, and its contents. */
function der(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const contents = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = contents;
  const size =
    length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...size), contents]);
}

const sequence = (...parts: Buffer[]): Buffer => der(0x30, ...parts);
const integer = (...bytes: number[]): Buffer => der(0x02, Buffer.of(...bytes));
const oid = (digits: string): Buffer => der(0x06, hex(digits));
const TRUE = der(0x01, hex('ff'));

const ECDSA_WITH_SHA256 = sequence(oid('2a8648ce3d040302'));
const COMMON_NAME = oid('550403');
const SUBJECT_KEY_ID = oid('551d0e');
const KEY_USAGE = oid('551d0f');
const SUBJECT_ALT_NAME = oid('551d11');
const BASIC_CONSTRAINTS = oid('551d13');
const AUTHORITY_KEY_ID = oid('551d23');
const EXTENDED_KEY_USAGE = oid('551d25');
const KEY_CERT_SIGN = der(0x03, hex('0204'));
const SERVER_AUTH = oid('2b06010505070301');
const CLIENT_AUTH = oid('2b06010505070302');

/** From 1970 to 9999, since `Date` may be fake here while OpenSSL checks the real clock. */
const VALIDITY = sequence(der(0x17, '700101000000Z'), der(0x18, '99990101000000Z'));

const extension = (id: Buffer, value: Buffer): Buffer => sequence(id, der(0x04, value));
const critical = (id: Buffer, value: Buffer): Buffer => sequence(id, TRUE, der(0x04, value));
const nameOf = (name: string): Buffer =>
  sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, name))));

const EXTENSIONS = {
  authority: [critical(BASIC_CONSTRAINTS, sequence(TRUE)), critical(KEY_USAGE, KEY_CERT_SIGN)],
  server: [
    extension(EXTENDED_KEY_USAGE, sequence(SERVER_AUTH)),
    extension(
      SUBJECT_ALT_NAME,
      sequence(der(0x82, 'localhost'), der(0x87, Buffer.of(127, 0, 0, 1))),
    ),
  ],
  client: [extension(EXTENDED_KEY_USAGE, sequence(CLIENT_AUTH))],
};

/** Makes an EC P-256 key and its certificate, which signs itself if it has no issuer. */
export function issue(role: keyof typeof EXTENSIONS, name: string, issuer?: Identity): Identity {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const signer = issuer ?? { name, privateKey };
  // Strict verifiers, such as Python's, want key ids. Each name has one key, so it serves as the id.
  const keyIds = [
    extension(SUBJECT_KEY_ID, der(0x04, name)),
    extension(AUTHORITY_KEY_ID, sequence(der(0x80, signer.name))),
  ];
  const version = der(0xa0, integer(2));
  const serialNumber = integer(1, ...randomBytes(15));
  const body = sequence(
    version,
    serialNumber,
    ECDSA_WITH_SHA256,
    nameOf(signer.name),
    VALIDITY,
    nameOf(name),
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(...EXTENSIONS[role], ...keyIds)),
  );
  const signature = der(0x03, hex('00'), sign('sha256', body, signer.privateKey));
  const base64 = sequence(body, ECDSA_WITH_SHA256, signature).toString('base64');
  const cert = `-----BEGIN CERTIFICATE-----\n${base64.replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`;
  return { name, cert, privateKey };
}
