import {
  dimensionOf,
  numberField,
  parseOptions,
  refuse,
  requireNumber,
  requirePoint,
  withDefault,
  type Point,
  type Split,
} from '#core';
import { Design } from './relation/design.js';
import { LEAST_ROWS, MOST_INPUTS, MOST_LOG_ROWS } from './limits.js';
import { Scan } from './relation/scan.js';

/** The arguments of {@link detectChanges}. */
export interface DetectOptions {
  /** Each row's input: a number, or a list of up to 8. At most 2,000,000 rows, in order of time. */
  readonly x: readonly (number | Point)[];
  /** Each row's output. */
  readonly y: readonly number[];
  /** The chance of any false alarm in a log with no change, from 1e-6 to 0.5. Default 0.05. */
  readonly level?: number;
}

/** A place where the relation between x and y changed. */
export interface ChangePoint {
  /** The first row after the change, counted from 1. */
  readonly row: number;
}

export const LEVEL = withDefault(numberField('the chance of a false alarm', { min: 1e-6, max: 0.5 }), 0.05);
const MARGIN = 3;

/** Alternates between fitting both sides and moving the split to where they fit best. */
function locate(design: Design, { start, middle, end }: Split): number {
  for (let round = 0; round < 6; round++) {
    const before = design.residuals(design.fit(start, middle), start, end);
    const after = design.residuals(design.fit(middle, end), start, end);
    // Student's t with 8 degrees of freedom, so that an outlier cannot pull the split to itself.
    const misfit = (residual: number): number => Math.log1p((residual * residual) / 8);
    let best = middle;
    for (let row = start, cost = 0, least = Infinity; row <= end - MARGIN; row++) {
      if (row >= start + MARGIN && cost < least) [best, least] = [row, cost];
      cost += misfit(before[row - start]) - misfit(after[row - start]);
    }
    if (best === middle) break;
    middle = best;
  }
  return middle;
}

/** Binary segmentation. Each stretch is tested at its share of the level. Returns indices from 0. */
export function segment(design: Design, level: number): number[] {
  const rows = design.values.length;
  const test = (start: number, end: number): Split | undefined => {
    if (end - start < LEAST_ROWS) return undefined;
    const { split, pValue } = new Scan(design, start, end).strongest();
    return pValue <= (level * (end - start)) / rows ? split : undefined;
  };
  const changes: number[] = [];
  const stretches = [[0, rows]];
  for (const [start, end] of stretches) {
    const split = test(start, end);
    if (!split) continue;
    const change = locate(design, split);
    changes.push(change);
    stretches.push([start, change], [change, end]);
  }
  changes.sort((a, b) => a - b);
  // A window that held two changes may have been split between them, so each is tried again between its neighbours.
  for (let i = 0; i < changes.length && changes.length > 1; i++) {
    const [start, end] = [changes[i - 1] ?? 0, changes[i + 1] ?? rows];
    if (end - start < LEAST_ROWS || test(start, end)) changes[i] = locate(design, { start, middle: changes[i], end });
    else changes.splice(i--, 1);
  }
  return changes;
}

/** Checks one row and returns its input as a point. */
export function pointOf(owner: string, row: number, x: unknown, y: unknown, dimension: number | undefined): Point {
  const point = typeof x === 'number' ? [x] : x;
  const length = dimension ?? dimensionOf(owner, `x in row ${row}`, point);
  if (length > MOST_INPUTS) refuse(owner, 'the number of inputs', `at most ${MOST_INPUTS}`, length);
  requirePoint(owner, `x in row ${row}`, point, length);
  requireNumber(owner, `y in row ${row}`, y);
  return point;
}

/**
 * Finds where the relation between x and y changed. It needs no tuning, in any units: the kernel and the
 * regularisation come from the data. A shift in x alone is no change. Below 24 rows it finds none.
 */
export function detectChanges(options: DetectOptions): ChangePoint[] {
  const { x, y, ...rest } = options ?? {};
  const { level } = parseOptions('detectChanges', { level: LEVEL }, rest);
  if (!Array.isArray(x) || x.length > MOST_LOG_ROWS)
    refuse('detectChanges', 'x', `a list of at most ${MOST_LOG_ROWS} rows`, x);
  if (!Array.isArray(y) || y.length !== x.length)
    refuse('detectChanges', 'y', `a list of ${x.length} numbers, one for each x`, y);
  const points: Point[] = [];
  for (let i = 0; i < x.length; i++) points.push(pointOf('detectChanges', i + 1, x[i], y[i], points[0]?.length));
  const design = points.length >= LEAST_ROWS ? Design.of(points, y) : undefined;
  return design ? segment(design, level).map((index) => ({ row: index + 1 })) : [];
}
