import {
  KernelFeatures,
  RidgeRows,
  clamp,
  medianOf,
  mostProbablePrior,
  quantileOfSorted,
  unitsOf,
  withVariance,
  type Observation,
  type Point,
} from '#core';
import type { Inputs } from '../log-input.js';
import { withoutTypos } from '../typos.js';

const MOST_RANK = 48;
const BLOCKS = 8;
const BLOCK_ROWS = 56;
/** This many of the commonest categories get a level of their own. */
const MOST_CATEGORIES = 24;

/** Maps a value to its rank in (0, 1), linearly between its octiles, so that the units and skew of x do not matter. */
function rankMap(values: Float64Array): (value: number) => number {
  const sorted = withoutTypos(values).sort();
  const knots = [...new Set(Array.from({ length: 9 }, (_, i) => quantileOfSorted(sorted, i / 8)))];
  return (value) => {
    const above = clamp(knots.findLastIndex((knot) => knot <= value) + 1, 1, knots.length - 1);
    const rank = above - 1 + (value - knots[above - 1]) / (knots[above] - knots[above - 1]);
    return knots.length === 1 ? 0 : clamp(rank / (knots.length - 1), 0, 1);
  };
}

/** Maps one input straight to (−1, 1). A mistyped value is held at the end. */
function lineMap(x: readonly Point[], axis: number): (point: Point) => number {
  const sorted = withoutTypos(Float64Array.from(x, (point) => point[axis])).sort();
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  return (point) => clamp((2 * (point[axis] - low)) / (high - low) - 1, -1, 1) || 0;
}

/** Short stretches spread over the log. Few of them hold a change, so they show the kernel and the noise. */
function blocksOf(rows: readonly Observation[]): Observation[][] {
  const count = clamp(Math.floor(rows.length / BLOCK_ROWS), 1, BLOCKS);
  const length = Math.min(Math.floor(rows.length / count), BLOCK_ROWS);
  return Array.from({ length: count }, (_, i) => Math.floor((i * rows.length) / count)).map((start) =>
    rows.slice(start, start + length),
  );
}

function commonestCategories({ points, categories }: Inputs): { axis: number; code: number }[] {
  const tallies = categories.flatMap((names, axis) => {
    const counts = (names ?? []).map((_, code) => ({ axis, code, count: 0 }));
    if (names) for (const point of points) counts[point[axis]].count++;
    return counts;
  });
  return tallies.sort((a, b) => b.count - a.count).slice(0, MOST_CATEGORIES);
}

/** Rows in units of their noise. */
export type Regression = RidgeRows & Pick<Design, 'scale' | 'isSparse'>;

/**
 * A log as a ridge regression: y = φ(x) · w + noise of unit variance, with w standard normal.
 * The first feature is a constant. The rest come from a kernel fitted to the log, from its categories, and from each
 * number itself, since ranks hide the gap that a shift in x leaves.
 */
export class Design extends RidgeRows {
  private constructor(
    readonly featuresOf: (point: Point) => Float64Array,
    readonly centre: number,
    readonly noise: number,
    /** The relation's standard deviation ÷ the noise's. */
    readonly scale: number,
    /** Whether many values are equal, as clicks are. The rest are then the signal, and no outliers. */
    readonly isSparse: boolean,
    x: readonly Point[],
    y: readonly number[],
  ) {
    const values = Float64Array.from(y, (value) => (value - centre) / noise);
    super(values, featuresOf(x[0]).length, (row) => featuresOf(x[row]));
  }

  /** Undefined if y never varies. */
  static of(inputs: Inputs, values: Float64Array): Design | undefined {
    const [x, rawY] = [inputs.points, [...values]];
    const { centre, spread } = unitsOf(rawY);
    if (spread === 0) return undefined;
    const y = rawY.map((value) => clamp(value, centre - 1e4 * spread, centre + 1e4 * spread));
    const maps = x[0].map((_, axis) => rankMap(Float64Array.from(x, (point) => point[axis])));
    const toUnit = (point: Point): Point => point.map((value, axis) => maps[axis](value));
    const every = Math.ceil(x.length / 20_000);
    const bounds = { low: maps.map(() => 0), high: maps.map(() => 1) };
    const blocks = blocksOf(x.map((action, row) => ({ action, reward: y[row] }))).map((block) =>
      block.map(({ action, reward }) => ({ action: toUnit(action), reward })),
    );
    const prior =
      mostProbablePrior(bounds, false, blocks) ??
      mostProbablePrior(bounds, false, [
        [
          { action: bounds.low, reward: centre - spread },
          { action: bounds.high, reward: centre + spread },
        ],
      ]);
    if (!prior) return undefined;
    const noise = Math.max(prior.noise, 0.02 * Math.sqrt(prior.kernel.variance));
    const scale = Math.sqrt(prior.kernel.variance) / noise;
    const sample = x.filter((_, row) => row % every === 0).map(toUnit);
    const tolerance = Math.min(0.02 / scale ** 2, 0.01);
    const features = new KernelFeatures(withVariance(prior.kernel, 1), sample, MOST_RANK - 1, tolerance);
    const constant = (2 * spread) / noise / scale;
    const categories = commonestCategories(inputs);
    const lines = maps.flatMap((_, axis) => (inputs.categories[axis] ? [] : [lineMap(x, axis)]));
    const featuresOf = (point: Point): Float64Array => {
      const row = new Float64Array(features.rank + 1 + categories.length + lines.length).fill(constant);
      lines.forEach((line, k) => (row[row.length - 1 - k] *= line(point)));
      categories.forEach(({ axis, code }, k) => (row[features.rank + 1 + k] *= Number(point[axis] === code) / 2));
      row.set(features.featuresOf(toUnit(point)), 1);
      return row.map((feature) => feature * scale);
    };
    const median = medianOf(y);
    const isSparse = y.filter((value) => value === median).length > y.length / 4;
    return new Design(featuresOf, centre, noise, scale, isSparse, x, y);
  }
}
