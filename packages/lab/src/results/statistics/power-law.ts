import { meanOf } from '#core';
import { meanInterval, type Interval } from './estimates.js';

/** mean regret ≈ factor · x^exponent */
export interface PowerLaw {
  /** The value at x = 1. */
  readonly factor: number;
  /** The slope on logarithmic axes. Its interval covers the choice of seeds, not the law's lack of fit. */
  readonly exponent: Interval;
}

/** Least squares on logarithms. The settings share their seeds, so the interval is a jackknife over seeds. */
export function fitPowerLaw(xs: readonly number[], regretsByRun: readonly (readonly number[])[]): PowerLaw {
  const centre = meanOf(xs.map(Math.log));
  const logs = xs.map((x) => Math.log(x) - centre);
  const slope = (means: number[]): number =>
    meanOf(logs.map((x, i) => x * Math.log(means[i]))) / meanOf(logs.map((x) => x * x));
  const means = regretsByRun.map(meanOf);
  const exponent = slope(means);
  const factor = Math.exp(meanOf(means.map(Math.log)) - exponent * centre);
  const runs = regretsByRun[0].length;
  if (runs === 1) return { factor, exponent: meanInterval([exponent]) };
  const without = regretsByRun[0].map((_, run) =>
    slope(means.map((mean, i) => (mean * runs - regretsByRun[i][run]) / (runs - 1))),
  );
  const shift = meanOf(without);
  return { factor, exponent: meanInterval(without.map((value) => exponent + (runs - 1) * (shift - value))) };
}
