import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import { InputError, refuse, show } from '#core';
import iconv from 'iconv-lite';

export const WESTERN: string = 'windows-1252';
/** What other code pages become as Windows-1252: unused bytes, long runs or whole words of accents, signs inside words. */
const GARBLED =
  /\ufffd|[^\0-\x7f]{4}|(?<![\p{L}°])[À-ÿ]{2,}(?!\p{L})|\p{L}[¡-¬¯±-³¶¸-¿ƒ†‡ˆ‰‹›˜„‚]\p{L}|[£¥¯ƒ][À-ÿ]|[ÂÃ][¡-¿]|[ƒˆ˜]/u;

export function guessEncoding(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  const head = bytes.subarray(0, 200);
  if (/^(fffe|feff)/.test(start) || head.filter((byte) => byte === 0).length > head.length / 20) return 'utf-16';
  return isUtf8(bytes) ? 'utf-8' : WESTERN;
}

/** The file's text as UTF-8 with no byte-order mark. */
export function toUtf8(path: string, bytes: Buffer, encoding: string): Buffer {
  if (!iconv.encodingExists(encoding))
    refuse(path, '--encoding', 'a known encoding, such as utf-8 or windows-1250', encoding);
  let text = encoding === 'utf-8' ? bytes : Buffer.from(iconv.decode(bytes, encoding));
  while (text.toString('hex', 0, 3) === 'efbbbf') text = text.subarray(3);
  // DOS tools end a file with Ctrl-Z.
  return text.at(-1) === 0x1a ? text.subarray(0, -1) : text;
}

/** Refuses names that were guessed to be Western and are not. A few words cannot settle which they are, so it shows the likeliest. */
export function requireLegible(path: string, names: readonly string[], bytes: Buffer): void {
  const garbled = names.find((name) => GARBLED.test(name));
  if (garbled === undefined) return;
  const words = new Set(bytes.toString('latin1', 0, 1e5).match(/[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]*/g));
  const sample = Buffer.from([...words].join(' '), 'latin1');
  const likely = analyse(sample).map(({ name }) => name.toLowerCase());
  const readings = [...new Set([...likely.slice(0, 3), 'windows-1251', 'windows-1250', 'gbk', 'shift_jis', 'utf-8'])]
    .filter((name) => iconv.encodingExists(name) && !/1252|8859-1$|utf-(16|32)/.test(name))
    .map((name) => ({ name, text: iconv.decode(sample, name) }))
    .filter(({ text }) => !text.includes('\ufffd'))
    .map(({ name, text }) => `${name} gives ${show(text.slice(0, 30))}`);
  throw new InputError(
    `${path} is not UTF-8, and as ${WESTERN} it has the name ${show(garbled)}. Say what it is with --encoding${readings.length > 0 ? ': ' : ''}${readings.join(', ')}.`,
  );
}
