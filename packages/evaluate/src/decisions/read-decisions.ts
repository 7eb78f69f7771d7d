import { InputError } from '#core';
import { guessEncoding, gunzipped, gunzippedStart, readBytes, toUtf8, type FileOptions } from '#tables';
import type { Decisions } from './decisions.js';
import { readForeignLog, type DecisionColumns } from './foreign-log.js';
import { isOwnLog, readOwnLog } from './own-log.js';

/** The text of a tuner's own log, however it has been packed or saved since. */
function ownText(path: string): Buffer | undefined {
  const bytes = readBytes(path);
  const start = gunzippedStart(path, bytes);
  if (isOwnLog(start)) return gunzipped(path, bytes);
  if (![0xef, 0xfe, 0xff].includes(start[0])) return undefined;
  const marked = gunzipped(path, bytes);
  const text = toUtf8(path, marked, guessEncoding(marked));
  return isOwnLog(text) ? text : undefined;
}

/** @param onShare - Hears how much of the file has been read. */
export function readDecisions(
  path: string,
  columns: DecisionColumns,
  options: FileOptions,
  onShare: (share: number) => void,
): Decisions {
  const text = ownText(path);
  if (!text) return readForeignLog(path, columns, options, onShare);
  const [named] = Object.entries(columns).filter(([, value]) => value !== undefined);
  if (named) throw new InputError(`${path} is a tuner's own log, which needs no --${named[0]}`);
  return readOwnLog(path, text, onShare);
}
