import {
  KernelFeatures,
  RidgeRows,
  clamp,
  mostProbablePrior,
  quantileOfSorted,
  unitsOf,
  withVariance,
  type Observation,
  type Point,
} from '#core';

const MOST_RANK = 48;
const BLOCKS = 8;
const BLOCK_ROWS = 56;

/** Maps a value to its rank in (0, 1), linearly between its octiles, so that the units and skew of x do not matter. */
function rankMap(values: Float64Array): (value: number) => number {
  const sorted = values.sort();
  const knots = [...new Set(Array.from({ length: 9 }, (_, i) => quantileOfSorted(sorted, i / 8)))];
  return (value) => {
    const above = clamp(knots.findLastIndex((knot) => knot <= value) + 1, 1, knots.length - 1);
    return knots.length === 1
      ? 0
      : (above - 1 + (value - knots[above - 1]) / (knots[above] - knots[above - 1])) / (knots.length - 1);
  };
}

/** Short stretches spread over the log. Few of them hold a change, so they show the kernel and the noise. */
function blocksOf(rows: readonly Observation[]): Observation[][] {
  const count = clamp(Math.floor(rows.length / BLOCK_ROWS), 1, BLOCKS);
  const length = Math.min(Math.floor(rows.length / count), BLOCK_ROWS);
  return Array.from({ length: count }, (_, i) => Math.floor((i * rows.length) / count)).map((start) =>
    rows.slice(start, start + length),
  );
}

/**
 * A log as a ridge regression: y = φ(x) · w + noise of unit variance, with w standard normal.
 * The first feature is a constant, and the rest come from a kernel fitted to the log.
 */
export class Design extends RidgeRows {
  private constructor(
    readonly featuresOf: (point: Point) => Float64Array,
    readonly centre: number,
    readonly noise: number,
    /** The relation's standard deviation ÷ the noise's. */
    readonly scale: number,
    x: readonly Point[],
    y: readonly number[],
  ) {
    const values = Float64Array.from(y, (value) => (value - centre) / noise);
    super(values, featuresOf(x[0]).length, (row) => featuresOf(x[row]));
  }

  /** Undefined if y never varies. */
  static of(x: readonly Point[], rawY: readonly number[]): Design | undefined {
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
    const featuresOf = (point: Point): Float64Array => {
      const row = new Float64Array(features.rank + 1).fill(constant);
      row.set(features.featuresOf(toUnit(point)), 1);
      return row.map((feature) => feature * scale);
    };
    return new Design(featuresOf, centre, noise, scale, x, y);
  }
}
