import { gunzipSync } from 'node:zlib';
import { InputError, codeOf, messageOf } from '#core';
import { MOST_BYTES, type FileOptions } from '../file-options.js';
import { Notes } from '../notes.js';
import { decoded } from './encoding.js';
import { readBytes } from './read.js';
import { workbookText } from './workbook.js';

/** A file's content in UTF-8. A workbook's sheet has become CSV. */
export interface Text {
  readonly bytes: Buffer;
  readonly isWorkbook: boolean;
  readonly notes: Notes;
}

const UNREADABLE: [start: RegExp, kind: string][] = [
  [/^d0cf11e0/, 'an old or locked Excel workbook'],
  [/^425a683\d314159/, 'a bzip2 archive'],
  [/^fd377a58/, 'an xz archive'],
  [/^28b52ffd/, 'a Zstandard archive'],
  [/^5041523115/, 'a Parquet file'],
  [/^255044462d/, 'a PDF'],
];

function unpacked(path: string, bytes: Buffer): Buffer {
  try {
    return bytes.toString('hex', 0, 2) === '1f8b' ? gunzipSync(bytes, { maxOutputLength: MOST_BYTES }) : bytes;
  } catch (cause) {
    const problem =
      codeOf(cause) === 'ERR_BUFFER_TOO_LARGE'
        ? `: the unpacked file must be at most ${MOST_BYTES / 1e6} MB`
        : ` is a damaged archive: ${messageOf(cause)}. Save it as CSV.`;
    throw new InputError(path + problem, { cause });
  }
}

export function readText(path: string, options: FileOptions): Text {
  const [content, notes] = [unpacked(path, readBytes(path)), new Notes()];
  const start = content.toString('hex', 0, 8);
  const kind = UNREADABLE.find(([pattern]) => pattern.test(start))?.[1];
  if (kind) throw new InputError(`${path} is ${kind}. Save it as CSV or .xlsx.`);
  if (start.startsWith('504b0304'))
    return { bytes: workbookText(path, content, options.sheet, notes), isWorkbook: true, notes };
  if (options.sheet !== undefined) throw new InputError(`${path} is no .xlsx workbook, so --sheet does not apply`);
  const { bytes, encoding } = decoded(path, content, options.encoding);
  if (options.encoding === undefined && !encoding.startsWith('utf')) notes.add(`read as ${encoding}`, '--encoding');
  return { bytes, isWorkbook: false, notes };
}
