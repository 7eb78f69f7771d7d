import { refuse } from '#core';
import { MOST_CELLS } from '../file-options.js';

/** Numbers by row, with NaN for a gap. */
export interface Frame {
  readonly names: string[];
  readonly values: Float64Array;
}

export const rowsIn = ({ names, values }: Frame): number => values.length / names.length;

export const indicesTo = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);

/** All gaps. The memory is shared, so threads need no copies. */
export function emptyFrame(path: string, names: string[], rows: number): Frame {
  if (rows * names.length > MOST_CELLS) refuse(path, 'rows × arms', `at most ${MOST_CELLS}`, rows * names.length);
  return { names, values: new Float64Array(new SharedArrayBuffer(8 * rows * names.length)).fill(NaN) };
}

/** Some rows and columns, in the order given. */
export function selected(path: string, frame: Frame, rows: Int32Array, columns: Int32Array): Frame {
  const width = frame.names.length;
  const isPrefix = (indices: Int32Array): boolean => indices.every((index, i) => index === i);
  if (columns.length === width && isPrefix(columns) && isPrefix(rows))
    return { ...frame, values: frame.values.subarray(0, rows.length * width) };
  const result = emptyFrame(
    path,
    Array.from(columns, (column) => frame.names[column]),
    rows.length,
  );
  let at = 0;
  for (const row of rows) for (const column of columns) result.values[at++] = frame.values[row * width + column];
  return result;
}
