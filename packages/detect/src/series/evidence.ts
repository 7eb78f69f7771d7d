import { clamp } from '#core';
import type { Noise } from '../lasting-noise.js';
import { deviancesOf, leastDeviance } from '../wander.js';
import { curveOf, smoothFit, writeResiduals, type Curve, type Series } from './curve.js';

/** What each degree of a curve must explain, in variances. A higher price takes a weak trend for a step. */
export const DEGREE_PRICE: number = 5;
/** A change must explain 2·ln(1/level) variances, plus these, which were set by the false alarms of simulated logs. */
const THRESHOLD = { least: 3, perLogRows: 0.6 };
/** In standard deviations. Spikes are clipped, so the skew's effect on a mean stops growing. */
const MOST_SKEWED_GAP = 3;
/** The skews of two equal sides cancel, once they have well over this many rows. */
const CANCELLING_ROWS = 25;

/** A series cut into stretches, with a curve for each. */
export interface Pieces {
  readonly edges: readonly number[];
  readonly curves: readonly Curve[];
  readonly noise: Noise;
  /** How many of the curves are level. */
  readonly flat: number;
}

/** The variance that matters for the gap between two sides: as in Welch's test, but never below the whole log's. */
export function varianceAt({ curves, noise }: Pieces, edge: number): number {
  const [left, right] = [curves[edge - 1], curves[edge]];
  const own = ({ squares, count, degree }: Curve): number => squares / (count - 1 - degree);
  const mixed = (right.count * own(left) + left.count * own(right)) / (left.count + right.count);
  return Math.max(mixed, noise.variance) * noise.inflation;
}

/** How far the change at an inner edge beats one smooth curve through both its sides. Below 0 it is not significant. */
export function evidenceAt(series: Series, pieces: Pieces, edge: number, level: number): number {
  const { edges, curves, noise, flat } = pieces;
  const [left, right] = [curves[edge - 1], curves[edge]];
  const rows = series.values.length;
  const variance = varianceAt(pieces, edge);
  // Where the other stretches are level, a slope is a less likely account of these two.
  const otherFlat = flat - Number(left.degree === 0) - Number(right.degree === 0);
  const odds = 2 * Math.log((1 + otherFlat) / (curves.length - 1 - otherFlat));
  const weight = (left.count * right.count) / (left.count + right.count);
  const price = DEGREE_PRICE + Math.max(odds, 0);
  const [before, after] = [left, right].map((curve) => curve.repriced(price * variance));
  const whole = smoothFit(series, edges[edge - 1], edges[edge + 1], price * variance);
  const gain = whole.squares - before.squares - after.squares;
  // Bernstein's allowance: a few rare large values in a short side are less surprising than a normal law says.
  const gap = Math.min(Math.sqrt(Math.max(gain, 0) / weight), MOST_SKEWED_GAP * Math.sqrt(noise.variance));
  const imbalance = Math.abs(left.count - right.count) / (left.count + right.count);
  const share = Math.max(imbalance, 1 / Math.sqrt(1 + weight / CANCELLING_ROWS));
  const explained = gain / (variance + (share * noise.skew * gap) / 3);
  // A short stretch could have lain in many places.
  const threshold = THRESHOLD.least + THRESHOLD.perLogRows * Math.log(rows) + 2 * Math.log(rows / (4 * weight) / level);
  return explained + (whole.degree - before.degree - after.degree) * price - threshold;
}

/**
 * Changes fitted to a slow wander take up so much of it that the rest looks brief. So as the signs of a wander in the
 * residuals rise from `faint` to `clear`, a change must gain up to `bar` over noise that is fitted afresh without it.
 * All are twice a log likelihood, and were set by the false alarms and the power in simulated logs.
 */
const WANDER = { faint: -3, clear: 3, bar: 24, perDegree: 3, contextRows: 300, fullRows: 150 };

/** For each inner edge. Below 0 it is not significant. */
export function evidenceBeyondWander(
  series: Series,
  pieces: Pieces,
  level: number,
  room: Float64Array,
  isAssumed: boolean,
): number[] {
  const { edges, curves, noise } = pieces;
  if (curves.length === 1) return [];
  curves.forEach((curve, i) => writeResiduals(series, edges[i], edges[i + 1], curve, room));
  const { plain, wandering } = isAssumed ? { plain: Infinity, wandering: 0 } : deviancesOf(room);
  const signs = clamp((plain - wandering - WANDER.faint) / (WANDER.clear - WANDER.faint), 0, 1);
  // In a short log even a plain step gains little.
  const doubt = signs * Math.sqrt(Math.min(room.length / WANDER.fullRows, 1));
  if (doubt === 0) return [];
  return curves.slice(1).map((right, i) => {
    const [start, middle, end] = edges.slice(i, i + 3);
    const around = room.subarray(Math.max(start - WANDER.contextRows, 0), end + WANDER.contextRows);
    const whole = curveOf(series, start, end, DEGREE_PRICE * noise.variance * noise.inflation);
    writeResiduals(series, start, end, whole, room);
    const without = leastDeviance(around);
    writeResiduals(series, start, middle, curves[i], room);
    writeResiduals(series, middle, end, right, room);
    const gain = without - leastDeviance(around) + WANDER.perDegree * (whole.degree - curves[i].degree - right.degree);
    return gain - doubt * (WANDER.bar - 2 * Math.log(level));
  });
}
