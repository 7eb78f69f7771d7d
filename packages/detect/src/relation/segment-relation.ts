import type { Split } from '#core';
import { LEAST_ROWS } from '../log-limits.js';
import { placeOf, type ChangePlace } from '../place.js';
import type { Regression } from './regression-design.js';
import { Scan } from './scan.js';

const MARGIN = 3;
const MOST_MOVES = 6;

/** Student's t with 8 degrees of freedom, so that an outlier cannot pull the split to itself. Twice minus the logarithm. */
const robustMisfit = (residual: number): number => 9 * Math.log1p((residual * residual) / 8);

/** Alternates between fitting both sides and moving the split to where they fit best. */
function locate(design: Regression, { start, middle, end }: Split): ChangePlace {
  const misfit = design.isSparse ? (residual: number): number => residual * residual : robustMisfit;
  const costs = new Float64Array(end - start).fill(Infinity);
  for (let round = 1; ; round++) {
    const before = design.residuals(design.fit(start, middle), start, end);
    const after = design.residuals(design.fit(middle, end), start, end);
    for (let i = 0, cost = 0; i <= end - start - MARGIN; i++) {
      if (i >= MARGIN) costs[i] = cost;
      cost += misfit(before[i]) - misfit(after[i]);
    }
    const place = placeOf(costs, start, 1);
    if (place.index === middle || round === MOST_MOVES) return place;
    middle = place.index;
  }
}

/** Binary segmentation. Each stretch is tested at its share of the level. */
export function segment(design: Regression, level: number): ChangePlace[] {
  const rows = design.values.length;
  const test = (start: number, end: number): Split | undefined => {
    if (end - start < LEAST_ROWS) return undefined;
    const { split, pValue } = new Scan(design, start, end).strongest();
    return pValue <= (level * (end - start)) / rows ? split : undefined;
  };
  const changes: ChangePlace[] = [];
  const stretches = [[0, rows]];
  for (const [start, end] of stretches) {
    const split = test(start, end);
    if (!split) continue;
    const change = locate(design, split);
    changes.push(change);
    stretches.push([start, change.index], [change.index, end]);
  }
  changes.sort((a, b) => a.index - b.index);
  // A window that held two changes may have been split between them, so each is tried again between its neighbours.
  for (let i = 0; i < changes.length && changes.length > 1; i++) {
    const [start, end] = [changes[i - 1]?.index ?? 0, changes[i + 1]?.index ?? rows];
    if (end - start < LEAST_ROWS || test(start, end))
      changes[i] = locate(design, { start, middle: changes[i].index, end });
    else changes.splice(i--, 1);
  }
  return changes;
}
