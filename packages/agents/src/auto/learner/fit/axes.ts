// Among many axes, a few may be all that matter. Stepwise selection finds them.
import { logGamma, type Space, type Work } from '#core';
import { SUBSET, USUAL } from '../../constants.js';
import { isTable } from '../../region.js';
import { ordinary, revised, totalsOf } from '../history/pool.js';
import type { Parameters } from '../model/model.js';
import type { Shape } from '../model/site-kernel.js';
import { Evidence } from './search.js';

/** The points that subsets are ranked on, and the axes that one may grow to. */
const MOST = { points: 64, axes: 8 };

export const usedAxes = (axes: Shape['axes']): number[] => [...axes.keys()].filter((axis) => axes[axis] > 0);

/** Points lie farther apart in more dimensions. */
export const usualLength = (axes: Shape['axes']): number => USUAL.length.value * Math.sqrt(usedAxes(axes).length || 1);

export function usualShape(space: Space): Shape {
  const axes = space.low.map((low, axis) => Number(space.high[axis] > low));
  const fine = USUAL[isTable(space) ? 'table' : 'fine'].value;
  return { length: usualLength(axes), rough: USUAL.rough.value, fine, axes };
}

/** The logarithm of a subset's prior chance: each size is half as likely as the one before, and all axes as likely as none. */
const priorOfSubset = (all: number, size: number): number =>
  size < all ? logGamma(size + 1) + logGamma(all - size + 1) - logGamma(all + 1) - size * Math.LN2 : 0;

/** The parameters with the likeliest axes: those that they have, all, or a few that are found from none or from those. */
export function* withBestAxes(space: Space, evidence: Evidence, start: Parameters): Work<Parameters> {
  const begun = evidence.pools.findLastIndex(({ event }) => event?.name !== undefined);
  const totals = totalsOf(ordinary(evidence.pools.slice(Math.max(begun, 0))));
  const timeless = totals.map((pool) => revised(pool, { clock: 0, event: undefined }));
  const sample = new Evidence(space, timeless.slice(0, MOST.points));
  const [whole, last] = [{ ...start, ...usualShape(space) }, usedAxes(start.axes)];
  const all = usedAxes(whole.axes);
  const only = (subset: number[]): number[] => start.axes.map((_, axis) => Number(subset.includes(axis)));
  const confined = (subset: number[], length: number): Parameters => ({ ...start, length, axes: only(subset) });
  /** The best few of the subsets with one more axis than one of these. */
  function* grown(subsets: number[][], keep: number): Work<number[][]> {
    const scores = new Map<number[], number>();
    const larger = subsets.flatMap((old) => all.flatMap((axis) => (old.includes(axis) ? [] : [[...old, axis].sort()])));
    for (const subset of new Map(larger.map((one) => [one.join(), one])).values()) {
      const dispersion = start.dispersion + start.signal * (subset.length > 1 ? SUBSET.several : SUBSET.single);
      scores.set(subset, yield* sample.of({ ...confined(subset, SUBSET.length), dispersion }));
    }
    return [...scores].sort((a, b) => b[1] - a[1]).flatMap(([subset], rank) => (rank < keep ? [subset] : []));
  }
  const singles = yield* grown([[]], 3);
  const pairs = yield* grown(singles, 2);
  const subsets = [singles[0], ...pairs, ...(yield* grown(pairs.slice(0, 1), 1))];
  if (last.length < Math.min(MOST.axes, all.length)) subsets.push(...(yield* grown([last], 1)));
  let [best, most] = [start, -Infinity];
  const trials = subsets.flatMap((subset) => [1, 0.6, 1.7].map((share) => confined(subset, share * SUBSET.length)));
  for (const trial of [start, whole, ...trials]) {
    const score = (yield* evidence.of(trial)) + priorOfSubset(all.length, usedAxes(trial.axes).length);
    if (score > most) [best, most] = [trial, score];
  }
  return best;
}
