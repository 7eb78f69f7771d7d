import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { InputError, refuse } from '#core';

/** What spreadsheets and shells write. Left to choose among all, the library takes a column of £ or µ for Japanese. */
const USUAL = /^(UTF-(16|32)|windows-|ISO-8859-1$)/;
const likeliest = (bytes: Buffer): string | undefined =>
  analyse(bytes.subarray(0, 1e5)).find(({ name }) => USUAL.test(name))?.name;

/** A file's text as UTF-8 with no byte-order mark, and the encoding that it had. */
export function decoded(path: string, bytes: Buffer, given?: string): { bytes: Buffer; encoding: string } {
  const encoding = (given ?? (isUtf8(bytes) ? 'utf-8' : (likeliest(bytes) ?? 'windows-1252'))).toLowerCase();
  if (!iconv.encodingExists(encoding))
    refuse(path, '--encoding', 'a known encoding, such as utf-8 or windows-1250', encoding);
  let text = encoding === 'utf-8' ? bytes : Buffer.from(iconv.decode(bytes, encoding));
  while (text.toString('hex', 0, 3) === 'efbbbf') text = text.subarray(3);
  if (/\0[^]\0[^]\0/.test(text.toString('latin1', 0, 200)))
    throw new InputError(
      `${path} is no text in ${encoding}. Save it as CSV or .xlsx, or name its --encoding, such as utf-16.`,
    );
  // DOS tools end a file with Ctrl-Z.
  return { bytes: text.at(-1) === 0x1a ? text.subarray(0, -1) : text, encoding };
}
