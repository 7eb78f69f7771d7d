import { InputError } from '#core';
import type { FileOptions } from '#tables';
import { Sheet, readText } from '#tables/parts';
import type { DecisionColumns, Decisions } from './decisions.js';
import { readForeignLog } from './foreign-log.js';
import { isOwnLog, readOwnLog } from './own-log.js';

/** @param onShare - Hears how much of the file has been read. */
export function readDecisions(
  path: string,
  columns: DecisionColumns,
  options: FileOptions,
  onShare: (share: number) => void,
): Decisions {
  const text = readText(path, options);
  if (!isOwnLog(text.bytes)) return readForeignLog(new Sheet(path, options, true, text), columns, onShare);
  const [named] = Object.entries(columns).filter(([, value]) => value !== undefined);
  if (named) throw new InputError(`${path} is a tuner's own log, which needs no --${named[0]}`);
  return readOwnLog(path, text.bytes, onShare);
}
