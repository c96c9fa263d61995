import { TextDecoder } from 'node:util';

/** UTF-8, or the UTF-16 that PowerShell writes, without its byte-order mark. */
export function textOf(content: string | Uint8Array): string {
  if (typeof content === 'string') return content.replace(/^\uFEFF/, '');
  const start = Buffer.from(content.subarray(0, 2)).toString('hex');
  const encoding = /^(fffe|..00)/.test(start) ? 'utf-16le' : /^(feff|00)/.test(start) && 'utf-16be';
  return new TextDecoder(encoding || 'utf-8').decode(content);
}

/** OpenSSL passes over a block that is indented, as one in a template literal often is. */
export function pemOf(content: string | Uint8Array): string {
  const lines = textOf(content).split(/\r\n?|\n/);
  return lines.map((line) => line.trim()).join('\n');
}
