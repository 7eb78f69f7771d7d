export function sumOf<Item>(items: readonly Item[], value: (item: Item, index: number) => number): number {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += value(items[i], i);
  return sum;
}

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The quantile of sorted values, interpolating between neighbours. */
export function quantileOfSorted(sorted: ArrayLike<number>, share: number): number {
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

export function medianOf(values: readonly number[]): number {
  return quantileOfSorted(Float64Array.from(values).sort(), 0.5);
}

/** Where values lie and how far they scatter. */
export interface Units {
  readonly centre: number;
  /** 0 if all the values are equal. */
  readonly spread: number;
}

/** The mean and standard deviation of values, leaving out any that are absurdly far from the rest. */
export function unitsOf(values: readonly number[]): Units {
  const median = medianOf(values);
  // Ties say nothing of the scale: most 0/1 rewards equal the median.
  const gaps = Float64Array.from(values, (value) => Math.abs(value - median))
    .filter((gap) => gap > 1e-14 * Math.abs(median))
    .sort();
  if (gaps.length === 0) return { centre: median, spread: 0 };
  const limit = 100 * gaps[Math.floor(0.7 * (gaps.length - 1))];
  const kept = values.map((value) => value - median).filter((gap) => Math.abs(gap) <= limit);
  const shift = meanOf(kept);
  const spread = Math.sqrt((meanOf(kept.map((gap) => (gap - shift) ** 2)) * kept.length) / (kept.length - 1));
  return { centre: median + shift, spread: spread > 1e-100 ? spread : 0 };
}
