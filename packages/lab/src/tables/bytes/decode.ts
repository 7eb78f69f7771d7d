import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import iconv from 'iconv-lite';
import { InputError, messageOf, refuse } from '#core';
import { MOST_BYTES } from '../options.js';

export function readBytes(path: string): Buffer {
  try {
    const { size } = statSync(path);
    if (size > MOST_BYTES) refuse(path, 'the file', `at most ${MOST_BYTES / 1e6} MB`, Math.ceil(size / 1e6));
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new InputError(`cannot read ${path}: ${missing ? 'there is no such file' : messageOf(error)}`, {
      cause: error,
    });
  }
}

function guessEncoding(path: string, bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (['504b0304', 'd0cf11e0'].includes(start) || start.startsWith('1f8b')) {
    throw new InputError(`${path} is a workbook or an archive, not text. Save it as CSV.`);
  }
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  if (start.startsWith('fffe') || start.startsWith('feff') || bytes.subarray(0, 200).includes(0)) return 'utf-16';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** The file's text as UTF-8 with no byte-order mark. */
export function toUtf8(path: string, bytes: Buffer, encoding: string = guessEncoding(path, bytes)): Buffer {
  if (!iconv.encodingExists(encoding))
    refuse(path, '--encoding', 'a known encoding, such as utf-8 or windows-1250', encoding);
  let text = encoding === 'utf-8' ? bytes : Buffer.from(iconv.decode(bytes, encoding));
  while (text.subarray(0, 3).toString('hex') === 'efbbbf') text = text.subarray(3);
  // DOS tools end a file with Ctrl-Z.
  return text.at(-1) === 0x1a ? text.subarray(0, -1) : text;
}
