import { clamp, logGamma } from '#core';

/** In medians of the rows' distances from their neighbours: about 4 and 10 standard deviations. */
const SPIKE = { clipped: 5, dropped: 12 };
/** The runs of spikes in a log that may by chance outvote their neighbours. */
const STRAY_RUNS = 0.01;
const WIDEST = 101;

const middleOf = (a: number, b: number, c: number): number => Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

/** Medians of five rows, which keep a step and a slope as they are. The ends follow Tukey's rule. */
function mediansOfFive(values: Float64Array): Float64Array {
  const last = values.length - 1;
  const medians = values.map((value, i) => {
    if (i < 2 || i > last - 2) return i === 0 || i === last ? value : middleOf(values[i - 1], value, values[i + 1]);
    const [a, b, c, d] = [values[i - 2], values[i - 1], values[i + 1], values[i + 2]];
    return middleOf(value, Math.max(Math.min(a, b), Math.min(c, d)), Math.min(Math.max(a, b), Math.max(c, d)));
  });
  medians[0] = middleOf(values[0], medians[1], 3 * medians[1] - 2 * medians[2]);
  medians[last] = middleOf(values[last], medians[last - 1], 3 * medians[last - 1] - 2 * medians[last - 2]);
  return medians;
}

/** Medians of an odd number of rows, around the usual slope, which the windows at the ends would otherwise flatten. */
function runningMedians(values: Float64Array, width: number): Float64Array {
  const rises = values
    .subarray(width)
    .map((value, i) => value - values[i])
    .sort();
  const slope = rises[rises.length >> 1] / width;
  const level = values.map((value, i) => value - slope * i);
  const sorted = level.slice(0, width).sort();
  return level.map((_, i) => {
    const gone = i - (width >> 1) - 1;
    if (gone >= 0 && gone + width < level.length) {
      const value = level[gone + width];
      let at = sorted.indexOf(level[gone]);
      for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
      for (; at < width - 1 && sorted[at + 1] < value; at++) sorted[at] = sorted[at + 1];
      sorted[at] = value;
    }
    return sorted[width >> 1] + slope * i;
  });
}

/** The narrowest window in which spikes on one side, at this share of the rows, are nowhere the majority. */
function widthFor(share: number, rows: number): number | undefined {
  for (let width = 5; width <= Math.max(Math.min(WIDEST, rows / 3), 5); width += 2) {
    const most = (width + 1) / 2;
    const ways = logGamma(width + 1) - logGamma(most + 1) - logGamma(most);
    if (rows * Math.exp(ways) * share ** most * (1 - share) ** most <= STRAY_RUNS) return width;
  }
  return undefined;
}

/** A series without the rows that leap from their neighbours and back. */
export interface Despiked {
  readonly values: Float64Array;
  /** The other rows, where so many leap that they are part of the noise, as when some runs land on a slower machine. */
  readonly usualRows?: Int32Array;
  /** The rows that do not leap the way that most do. Wide medians take a short stair for leaps the other way. */
  readonly otherRows?: Int32Array;
}

/** Only rows that differ set the scale, so 0/1 values stay. A noisier row, which has less weight, may leap further. */
export function withoutSpikes(values: Float64Array, weights?: Float64Array): Despiked {
  const rootAt = (row: number): number => (weights ? Math.sqrt(weights[row]) : 1);
  const gapsFrom = (medians: Float64Array): Float64Array => values.map((value, i) => (value - medians[i]) * rootAt(i));
  let gaps = gapsFrom(mediansOfFive(values));
  const sizes = gaps.map(Math.abs).filter((size) => size > 0);
  const usual = sizes.length > 2 ? sizes.sort()[sizes.length >> 1] : 0;
  const leaps = (sign: number): number =>
    gaps.reduce((count, gap) => count + Number(sign * gap > SPIKE.clipped * usual), 0);
  const widthNow = (): number | undefined =>
    widthFor(Math.max(leaps(1), leaps(-1), 1) / values.length - 1 / values.length, values.length);
  let width = 5;
  // A wider window shows the spikes that hid in runs.
  for (let needed = widthNow(); needed !== undefined && needed > width; needed = widthNow())
    gaps = gapsFrom(runningMedians(values, (width = needed)));
  if (widthNow() === undefined) return { values };
  const pulledIn = values.map((value, i) => {
    const limit = Math.abs(gaps[i]) > SPIKE.dropped * usual ? 0 : SPIKE.clipped * usual;
    return value + (clamp(gaps[i], -limit, limit) - gaps[i]) / rootAt(i);
  });
  if (width === 5) return { values: pulledIn };
  const rows = Int32Array.from(values, (_, row) => row);
  const side = leaps(1) >= leaps(-1) ? 1 : -1;
  return {
    values: pulledIn,
    usualRows: rows.filter((row) => Math.abs(gaps[row]) <= SPIKE.dropped * usual),
    otherRows: rows.filter((row) => side * gaps[row] <= SPIKE.clipped * usual),
  };
}
