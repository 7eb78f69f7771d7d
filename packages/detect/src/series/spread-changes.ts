// Where the size of the noise changes.
import { stretchesOf, type ChangePlace } from '../place.js';
import { segmentSeries } from './segment-series.js';

/** A smaller ratio of standard deviations does the fit of the level no harm. */
const LEAST_RATIO = 1.5;
const LASTING = 2;
/** Where this share of the rows repeat the one before, the values come in steps. */
const STEPPED = 0.3;

/** The stretches of even noise, where there are several. */
export interface Spread {
  readonly places: ChangePlace[];
  /** The standard deviation in each. */
  readonly deviations: number[];
  readonly weights: Float64Array;
}

/** The square of each size's rank, from 0 to 1, so that no tail can pass for a change and the large ones count most. */
function scoresOf(residuals: Float64Array): Float64Array {
  const sizes = residuals.map(Math.abs);
  const sorted = sizes.toSorted();
  return sizes.map((size) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < size) low = middle + 1;
      else high = middle;
    }
    return (low / sorted.length) ** 2;
  });
}

/** A run of equal counts is no sign that they cannot differ, so their noise is at least half a usual step. */
export function leastDeviationOf(raw: Float64Array): number {
  const steps = raw
    .subarray(1)
    .map((value, i) => Math.abs(value - raw[i]))
    .filter((step) => step > 0);
  return steps.length < (1 - STEPPED) * raw.length ? steps.sort()[steps.length >> 1] / 2 : 0;
}

export function spreadOf(
  raw: Float64Array,
  residuals: Float64Array,
  inflation: number,
  level: number,
): Spread | undefined {
  const { length } = residuals;
  // Noise that lasts stays far out for a while, and only its moves show its size.
  const fresh =
    inflation > LASTING ? residuals.map((value, row) => value - (residuals[row - 1] ?? residuals[1])) : residuals;
  // With no time there is no trend, so noise that grows slowly is cut into stretches too.
  const { places } = segmentSeries({ times: new Float64Array(length), values: scoresOf(fresh) }, level, 'never');
  if (places.length === 0) return undefined;
  const stretches = stretchesOf(places, length);
  const own = stretches.map(([start, end]) =>
    Math.sqrt(residuals.subarray(start, end).reduce((sum, value) => sum + value * value, 0) / (end - start)),
  );
  const most = own.reduce((a, b) => Math.max(a, b));
  const least = Math.max(leastDeviationOf(raw), 1e-4 * most);
  const floored = own.map((deviation) => Math.max(deviation, least));
  if (!floored.some((deviation) => most > LEAST_RATIO * deviation)) return undefined;
  const weights = new Float64Array(length).fill(Infinity);
  // A row that may lie on either side of a change has the weight of the noisier.
  floored.forEach((deviation, i) => {
    const [start, end] = [places[i - 1]?.earliest ?? 0, places[i]?.latest ?? length];
    for (let row = start; row < end; row++) weights[row] = Math.min(weights[row], (most / deviation) ** 2);
  });
  return { places, deviations: floored, weights };
}
