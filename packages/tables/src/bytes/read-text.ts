import { InputError } from '#core';
import type { FileOptions } from '../file-options.js';
import type { Notes } from '../notes.js';
import { WESTERN, guessEncoding, requireLegible, toUtf8 } from './encoding.js';
import { isJsonLines, jsonLinesAsCsv } from './json-lines.js';
import { readBytes } from './read.js';
import { unpacked } from './unpack.js';

/** A file of any kind as delimited text in UTF-8. */
export interface Text {
  readonly bytes: Buffer;
  /** Known where the text was made from another format. */
  readonly delimiter?: string;
  /** Whether a header was put above the file's first line. */
  readonly hasAddedHeader: boolean;
  /** Refuses names that show the encoding to be a wrong guess. */
  readonly requireLegible: (names: readonly string[]) => void;
}

export function readText(path: string, options: FileOptions, notes: Notes): Text {
  const { bytes, isWorkbook } = unpacked(path, readBytes(path), options.sheet, notes);
  if (isWorkbook) return { bytes, delimiter: ',', hasAddedHeader: false, requireLegible: () => undefined };
  if (options.sheet !== undefined) throw new InputError(`${path} is no .xlsx workbook, so --sheet does not apply`);
  const encoding = options.encoding ?? guessEncoding(bytes);
  const isGuess = encoding === WESTERN && options.encoding === undefined;
  if (isGuess) notes.add(`read as ${WESTERN}`, '--encoding');
  const text = toUtf8(path, bytes, encoding);
  const isJson = options.delimiter === undefined && isJsonLines(text);
  if (options.delimiter === undefined && /^\s*\[\s*[{[]/.test(text.toString('utf8', 0, 200)))
    throw new InputError(`${path} is one JSON list. Save it as JSON lines, with one object on each line, or as CSV.`);
  return {
    bytes: isJson ? jsonLinesAsCsv(path, text) : text,
    delimiter: isJson ? ',' : undefined,
    hasAddedHeader: isJson,
    requireLegible: (names) => (isGuess ? requireLegible(path, names, bytes) : undefined),
  };
}
