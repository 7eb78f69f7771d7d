import { integerField, numberField, parseOptions, refuse, withDefault } from '#core';
import { analyse, type ChangePoint } from './analyse.js';
import { requireRow, type Input, type LogRow } from './log-input.js';
import { MOST_LOG_ROWS } from './log-limits.js';

/** The arguments of {@link detectChanges}. */
export interface DetectOptions {
  /** Each row's input. Leave it out for a plain series. One that only rises is taken for the time. */
  readonly x?: readonly Input[];
  /** Each row's output: at most 2,000,000, in order of time. */
  readonly y: readonly number[];
  /** Each row's time. With dates it looks for a daily and a weekly rhythm. Default: rows are evenly spaced. */
  readonly time?: readonly (number | Date)[];
  /** The chance of any false alarm in a log with no change, from 1e-6 to 0.5. Default 0.05. */
  readonly level?: number;
  /** The rows in one cycle of a rhythm, or 0 for none. Default: the usual lengths are tried. */
  readonly period?: number;
}

export const DETECT_FIELDS = {
  level: withDefault(numberField('the chance of a false alarm', { min: 1e-6, max: 0.5 }), 0.05),
  period: integerField('the rows in one cycle', 0, MOST_LOG_ROWS),
};

/**
 * Finds where a series changed its level or its trend, or where the relation between x and y changed. It needs no
 * tuning, in any units, and allows for a rhythm and for noise that lasts. A shift in x alone is no change. Below 24 rows
 * it finds none.
 *
 * @example
 * ```ts
 * import { detectChanges } from 'driftgym/detect';
 *
 * const y = Array.from({ length: 100 }, (_, i) => (i < 60 ? 10 : 15) + Math.sin(i * i));
 * const [{ row, before, after }] = detectChanges({ y });
 * console.log(row, before.toFixed(0), after.toFixed(0)); // → 61 10 15
 * ```
 */
export function detectChanges(options: DetectOptions): ChangePoint[] {
  const { x, y, time, ...rest } = options ?? {};
  const { level, period } = parseOptions('detectChanges', DETECT_FIELDS, rest);
  if (!Array.isArray(y) || y.length > MOST_LOG_ROWS)
    refuse('detectChanges', 'y', `a list of at most ${MOST_LOG_ROWS} numbers`, y);
  for (const [name, column] of Object.entries({ x, time }))
    if (column !== undefined && (!Array.isArray(column) || column.length !== y.length))
      refuse('detectChanges', name, `a list of ${y.length} rows, one for each y`, column);
  let above: LogRow | undefined;
  for (let i = 0; i < y.length; i++) {
    const row = { x: x?.[i], y: y[i], time: time?.[i] };
    requireRow('detectChanges', i + 1, row, above);
    above = row;
  }
  return analyse({ x, y, time }, level, period).changes;
}
