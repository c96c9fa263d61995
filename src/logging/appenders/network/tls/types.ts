/** PEM text, or its bytes. */
type Pem = string | Uint8Array;

export interface TlsConfig {
  /** The authorities to trust, in place of Node's. */
  ca?: Pem | readonly Pem[];
  /** The client's own certificate and key. */
  cert?: Pem;
  key?: Pem;
  /** For an encrypted `key`. */
  passphrase?: string;
  /** A file with the authorities to trust. */
  trustStore?: StoreConfig;
  /** A file with the client's own certificate and key. */
  keyStore?: StoreConfig;
  /** False accepts a trusted certificate that was issued for another name. Default true. */
  verifyHostName?: boolean;
  /** The highest version to use. Default 'TLS', which is the newest. */
  protocol?: 'TLS' | 'TLSv1.2' | 'TLSv1.3';
}

/** Of the passwords, the file beats the variable, which beats the value. */
export interface StoreConfig {
  /** A path or a file: URL. */
  location: string;
  /** Default: told from the content. */
  type?: 'PKCS12' | 'PEM';
  password?: string;
  passwordEnvironmentVariable?: string;
  passwordFile?: string;
}
