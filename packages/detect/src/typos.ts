import { clamp } from '#core';

/** A value this many ranges beyond nearly all others is taken for mistyped. */
const FAR = 3;
/** In medians of the rows' distances from their neighbours: about 4 and 10 standard deviations. */
const SPIKE = { clipped: 5, dropped: 12 };

/** Replaces the very few values that lie far outside all others by the median. Rare large values that recur stay. */
export function withoutTypos(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  const median = sorted[sorted.length >> 1];
  const varied = sorted.reduce((count, value) => count + Number(value !== median), 0);
  const few = Math.min(2 + Math.floor(varied / 500), sorted.length >> 3);
  const [low, high] = [sorted[few], sorted[sorted.length - 1 - few]];
  const reach = FAR * (high - low);
  return values.map((value) => (value < low - reach || value > high + reach ? median : value));
}

const middleOf = (a: number, b: number, c: number): number => Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

/** Medians of five rows, which keep a step and a slope as they are. The ends follow Tukey's rule. */
function runningMedians(values: Float64Array): Float64Array {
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

/** Pulls in the rows that leap from their neighbours and back. Only rows that differ set the scale, so 0/1 values stay. */
export function withoutSpikes(values: Float64Array): Float64Array {
  const medians = runningMedians(values);
  const gaps = values.map((value, i) => Math.abs(value - medians[i])).filter((gap) => gap > 0);
  const usual = gaps.length > 2 ? gaps.sort()[gaps.length >> 1] : 0;
  return values.map((value, i) => {
    const gap = value - medians[i];
    const limit = Math.abs(gap) > SPIKE.dropped * usual ? 0 : SPIKE.clipped * usual;
    return medians[i] + clamp(gap, -limit, limit);
  });
}
