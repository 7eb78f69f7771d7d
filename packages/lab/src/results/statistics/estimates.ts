import { meanOf, recentCache, refuse, requireNumber } from '#core';
import { studentCritical } from './student.js';

/** A mean with its 95% interval. The ends are null for a single value, which says nothing of the scatter. */
export interface Interval {
  /** The mean. */
  readonly mean: number;
  /** The interval's lower end. */
  readonly low: number | null;
  /** The interval's upper end. */
  readonly high: number | null;
}

/** How the regrets of two agents differ on the same seeds. */
export interface PairedDifference {
  /** The first agent's regret minus the second's: negative if the first is better. */
  readonly difference: Interval;
  /** The share of seeds on which the first has less regret. A tie counts as half. */
  readonly probabilityOfImprovement: number;
  /** True when the interval includes 0, or there is none, unless nearly every seed goes one way. */
  readonly withinNoise: boolean;
}

function requireValues(owner: string, values: readonly number[]): void {
  if (!Array.isArray(values) || values.length === 0) refuse(owner, 'values', 'a list of one or more numbers', values);
  for (const value of values) requireNumber(owner, 'each value', value);
}

const criticals = recentCache<number>(8);

/** The mean and its 95% Student's t interval. */
export function meanInterval(values: readonly number[]): Interval {
  requireValues('meanInterval', values);
  const mean = meanOf(values);
  const degrees = values.length - 1;
  if (degrees === 0) return { mean, low: null, high: null };
  const error = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / degrees);
  const reach = error * criticals(String(degrees), () => studentCritical(degrees));
  return { mean, low: mean - reach, high: mean + reach };
}

/** The same, cut off at 0, below which no mean regret lies. */
export function regretInterval(values: readonly number[]): Interval {
  const { mean, low, high } = meanInterval(values);
  return { mean, low: low === null ? null : Math.max(low, 0), high };
}

/** The mean of the middle half of the values. A value on the edge of that half counts in part. */
export function interquartileMean(values: readonly number[]): number {
  requireValues('interquartileMean', values);
  const { length } = values;
  const share = (rank: number): number =>
    Math.max(0, Math.min(rank + 1, 0.75 * length) - Math.max(rank, 0.25 * length));
  return (
    Float64Array.from(values)
      .sort()
      .reduce((sum, value, rank) => sum + share(rank) * value, 0) /
    (length / 2)
  );
}

/** With this many seeds that each outweigh all that go the other way, a test by random signs has p ≤ 2 ÷ 2⁶. */
const OUTWEIGHING = 6;

/** One huge gap widens the interval until it holds 0, even where every seed agrees. */
function isOneSided(gaps: readonly number[], way: number): boolean {
  const against = gaps.reduce((sum, gap) => sum + Math.max(-way * gap, 0), 0);
  return gaps.filter((gap) => way * gap > against).length >= OUTWEIGHING;
}

/** Compares two lists of regrets, where equal positions are equal seeds. */
export function pairedDifference(first: readonly number[], second: readonly number[]): PairedDifference {
  requireValues('pairedDifference', first);
  requireValues('pairedDifference', second);
  if (first.length !== second.length)
    refuse('pairedDifference', "the second list's length", String(first.length), second.length);
  const gaps = first.map((value, run) => value - second[run]);
  const difference = meanInterval(gaps);
  return {
    difference,
    probabilityOfImprovement: meanOf(gaps.map((gap) => (1 - Math.sign(gap)) / 2)),
    withinNoise:
      (difference.low ?? 0) <= 0 && (difference.high ?? 0) >= 0 && !isOneSided(gaps, Math.sign(difference.mean)),
  };
}
