/** A value this many ranges beyond nearly all others is taken for mistyped. */
const FAR = 3;
/** Replaces the very few values that lie far outside all others by the median. Rare large values that recur stay, and so does a run of them. */
export function withoutTypos(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  const median = sorted[sorted.length >> 1];
  const varied = sorted.reduce((count, value) => count + Number(value !== median), 0);
  const few = Math.min(2 + Math.floor(varied / 500), sorted.length >> 3);
  const [low, high] = [sorted[few], sorted[sorted.length - 1 - few]];
  const reach = FAR * (high - low);
  const isInRun = (row: number): boolean =>
    [row - 1, row + 1].some((other) => Math.abs(values[other] - values[row]) < Math.abs(values[row] - median) / FAR);
  return values.map((value, row) => ((value < low - reach || value > high + reach) && !isInRun(row) ? median : value));
}
