import { constants, gunzipSync } from 'node:zlib';
import { Gunzip, unzipSync } from 'fflate';
import { InputError, messageOf, show } from '#core';
import type { Notes } from '../notes.js';
import { requireSize } from './read.js';
import { workbookText } from './workbook.js';

const UNREADABLE: [start: RegExp, kind: string][] = [
  [/^d0cf11e0/, 'an old or locked Excel workbook'],
  [/^425a683\d314159/, 'a bzip2 archive'],
  [/^fd377a58/, 'an xz archive'],
  [/^28b52ffd/, 'a Zstandard archive'],
  [/^5041523115/, 'a Parquet file'],
  [/^255044462d/, 'a PDF'],
];
/** Deflate grows by 1,032 times at most, so this many bytes become a few megabytes. */
const CHUNK = 8192;

/** Its size is counted first with nothing kept, since a gzip file's own word for it may be wrong. */
function gunzip(path: string, bytes: Buffer): Buffer {
  let size = 0;
  const counter = new Gunzip((chunk) => requireSize(path, 'the unpacked file', (size += chunk.length)));
  for (let at = 0; at < bytes.length; at += CHUNK)
    counter.push(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length);
  return gunzipSync(bytes, { maxOutputLength: size + 1 });
}

/** The names in a zip file. fflate never unpacks more than the sizes that these declare. */
function namesIn(path: string, bytes: Buffer): string[] {
  const names: string[] = [];
  let size = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }): boolean {
      requireSize(path, 'the unpacked file', (size += originalSize));
      if (!/\/$|^__MACOSX\//.test(name) && names.push(name) > 0xffff) throw new Error('it lists too many files');
      return false;
    },
  });
  return names;
}

function unpackedOnce(
  path: string,
  bytes: Buffer,
  sheet: string | undefined,
  notes: Notes,
): { bytes: Buffer; isWorkbook: boolean } {
  const start = bytes.toString('hex', 0, 8);
  const kind = UNREADABLE.find(([pattern]) => pattern.test(start))?.[1];
  if (kind) throw new InputError(`${path} is ${kind}. Save it as CSV or .xlsx.`);
  if (!start.startsWith('504b0304')) return { bytes, isWorkbook: false };
  const names = namesIn(path, bytes);
  if (names.includes('xl/workbook.xml')) return { bytes: workbookText(path, bytes, sheet, notes), isWorkbook: true };
  throw new InputError(
    `${path} is a zip archive of ${show(names)}, and no .xlsx workbook. Unpack it. Save it as CSV if it is none.`,
  );
}

function opened<Content>(path: string, open: () => Content): Content {
  try {
    return open();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${path} is a damaged archive or workbook: ${messageOf(error)}. Save it as CSV.`, {
      cause: error,
    });
  }
}

const isGzip = (bytes: Buffer): boolean => bytes.toString('hex', 0, 2) === '1f8b';

export const gunzipped = (path: string, bytes: Buffer): Buffer =>
  isGzip(bytes) ? opened(path, () => gunzip(path, bytes)) : bytes;

/** Enough of a file's start to tell its format, with no more of it unpacked. */
export function gunzippedStart(path: string, bytes: Buffer): Buffer {
  const start = bytes.subarray(0, CHUNK);
  return isGzip(bytes) ? opened(path, () => gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH })) : start;
}

/** The bytes inside a gzip file, or a workbook's sheet as CSV in UTF-8. Any others are left as they are. */
export function unpacked(
  path: string,
  bytes: Buffer,
  sheet: string | undefined,
  notes: Notes,
): { bytes: Buffer; isWorkbook: boolean } {
  return opened(path, () => unpackedOnce(path, gunzipped(path, bytes), sheet, notes));
}
