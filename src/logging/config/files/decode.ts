import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { ConfigFormat } from './formats/index.ts';
import { failAt, Source } from './tree.ts';

/**
 * Reads bytes as the file marks them: by a byte-order mark, by the zeros of UTF-16, or by XML's
 * declaration. Otherwise they are UTF-8. Properties that are not are Latin-1, as in Java.
 */
export function decode(bytes: Uint8Array, format: ConfigFormat, file?: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const marked =
    markedEncoding(buffer) ?? (format === 'xml' ? declaredEncoding(buffer) : undefined);
  if (!marked && format === 'properties' && !isUtf8(buffer)) return legacyProperties(buffer, file);
  const encoding = marked ?? 'UTF-8';

  const text = decodeAs(encoding, buffer, true, file);
  if (text !== undefined) return text;
  const lossy = new Source(decodeAs(encoding, buffer, false, file) ?? '', file);
  const declare = format === 'xml' ? ', or name its encoding in <?xml ... encoding="..."?>' : '';
  return failAt(
    lossy.placeAt(lossy.text.indexOf('\uFFFD')),
    `This line is not valid ${encoding}. Save the file as UTF-8${declare}.`,
  );
}

/**
 * Another code page in a comment does no harm. In a value it would be misread, and it shows: Western
 * text has no three accented letters in a row, and none that form a UTF-8 character.
 */
function legacyProperties(buffer: Buffer, file: string | undefined): string {
  const source = new Source(buffer.toString('latin1'), file);
  const settings = source.text.replace(/^[ \t]*[#!].*/gm, (comment) => ' '.repeat(comment.length));
  if (isUtf8(Buffer.from(settings, 'latin1'))) return buffer.toString();
  const foreign = settings.search(/[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]/);
  if (foreign < 0) return decodeAs('windows-1252', buffer, false) as string;
  const message = 'The file is not valid UTF-8, and this line is not Latin-1. Save it as UTF-8.';
  return failAt(source.placeAt(foreign), message);
}

function markedEncoding(buffer: Buffer): string | undefined {
  const start = buffer.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'UTF-8';
  if (/^(fffe0000|..000000|0000)/.test(start)) return 'UTF-32';
  if (/^(fffe|..00)/.test(start)) return 'UTF-16LE';
  return /^(feff|00)/.test(start) ? 'UTF-16BE' : undefined;
}

function declaredEncoding(buffer: Buffer): string | undefined {
  const declaration = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)/;
  const name = declaration.exec(buffer.toString('latin1', 0, 500))?.[1];
  // If the declaration can be read a byte at a time, then the file has been saved again since.
  return name === undefined || /^(utf-?(16|32)|unicode)/i.test(name) ? undefined : name;
}

function decodeAs(encoding: string, buffer: Buffer, fatal: boolean, file?: string) {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal });
  } catch {
    return failAt(file, `Its encoding, ${encoding}, cannot be read. Save the file as UTF-8.`);
  }
  try {
    // Without `stream`, some versions of Node read windows-1252 as Latin-1, and lose the euro sign.
    return decoder.decode(buffer, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}
