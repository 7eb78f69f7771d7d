/** Sums over values x with weights w. Tallies can be added, and a value can be taken out again. */
export interface Tally {
  count: number;
  /** Σw and Σwx. */
  weight: number;
  sum: number;
  /** Σw²xᵏ, for k from 0 to 3. */
  readonly powers: number[];
}

export const emptyTally = (): Tally => ({ count: 0, weight: 0, sum: 0, powers: [0, 0, 0, 0] });

export function enter(tally: Tally, x: number, weight: number, times: number = 1): void {
  tally.count += times;
  tally.weight += times * weight;
  tally.sum += times * weight * x;
  for (let [k, term] = [0, times * weight * weight]; k < 4; k++, term *= x) tally.powers[k] += term;
}

export function summed(...tallies: readonly Tally[]): Tally {
  const total = emptyTally();
  for (const { count, weight, sum, powers } of tallies) {
    total.count += count;
    total.weight += weight;
    total.sum += sum;
    powers.forEach((power, k) => (total.powers[k] += power));
  }
  return total;
}

/** The same entries, had each been x. */
export const filledWith = ({ count, weight, powers }: Tally, x: number): Tally =>
  count > 0 ? { count, weight, sum: weight * x, powers: powers.map((_, k) => powers[0] * x ** k) } : emptyTally();

/** A weighted mean, and what its error depends on. */
export interface Scatter {
  readonly mean: number;
  /** The number of equal weights that would tell as much: (Σw)² ÷ Σw². */
  readonly size: number;
  /** The second and third central moments of one value. */
  readonly variance: number;
  readonly skew: number;
}

export function scatterOf({ weight, sum, powers: [p0, p1, p2, p3] }: Tally): Scatter {
  const mean = sum / weight;
  return {
    mean,
    size: weight ** 2 / p0,
    variance: Math.max((p2 - 2 * mean * p1) / p0 + mean ** 2, 0),
    skew: (p3 - 3 * mean * p2 + 3 * mean ** 2 * p1) / p0 - mean ** 3,
  };
}
