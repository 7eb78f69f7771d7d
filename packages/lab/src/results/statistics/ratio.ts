import { sumOf } from '#core';
import { studentCritical } from './student.js';

/** One mean ÷ another, with its interval. */
export interface Ratio {
  /** The ratio. */
  readonly ratio: number;
  /** The interval's lower end. */
  readonly low: number;
  /** Its upper end. */
  readonly high: number;
}

/**
 * For two lists of regrets on the same seeds, by a jackknife of the logarithm.
 *
 * @param floor - Added to both means, so that a regret of next to nothing gives no huge ratio.
 */
export function ratioOf(
  above: readonly number[],
  below: readonly number[],
  floor: number,
  coverage: number = 0.95,
): Ratio {
  const { length } = above;
  const [top, bottom] = [above, below].map((regrets) => sumOf(regrets, (regret) => regret));
  const logOf = (a: number, b: number, count: number): number =>
    Math.log((Math.max(a, 0) / count + floor) / (Math.max(b, 0) / count + floor)) || 0;
  const whole = logOf(top, bottom, length);
  if (length === 1) return { ratio: Math.exp(whole), low: 0, high: Infinity };
  const without = above.map((_, run) => logOf(top - above[run], bottom - below[run], length - 1));
  const centre = sumOf(without, (value) => value / length);
  const reach =
    studentCritical(length - 1, coverage) *
    Math.sqrt(((length - 1) / length) * sumOf(without, (value) => (value - centre) ** 2));
  return { ratio: Math.exp(whole), low: Math.exp(whole - reach), high: Math.exp(whole + reach) };
}
