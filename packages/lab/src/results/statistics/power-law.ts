import { meanOf } from '#core';
import { meanInterval, type Interval } from './estimates.js';
import { studentCritical } from './student.js';

/** mean regret ≈ factor · x^exponent */
export interface PowerLaw {
  /** The value at x = 1. */
  readonly factor: number;
  /** The slope on logarithmic axes. Its interval covers the choice of seeds, not the law's lack of fit. */
  readonly exponent: Interval;
  /** True if a point lies over 5% off the line, and beyond chance. The exponent is then only a mean slope. */
  readonly isBent?: boolean;
}

const BENT = { share: 0.05, alpha: 0.05 };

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
  const jackknives = regretsByRun[0].map((_, run) =>
    means.map((mean, i) => (mean * runs - regretsByRun[i][run]) / (runs - 1)),
  );
  const intervalOf = (statistic: (means: number[]) => number): Interval => {
    const [whole, without] = [statistic(means), jackknives.map(statistic)];
    const shift = meanOf(without);
    return meanInterval(without.map((value) => whole + (runs - 1) * (shift - value)));
  };
  const widening = studentCritical(runs - 1, 1 - BENT.alpha / xs.length) / studentCritical(runs - 1);
  const isBent = logs.some((x, i) => {
    const { mean, high } = intervalOf((some) => Math.log(some[i]) - meanOf(some.map(Math.log)) - x * slope(some));
    return Math.abs(mean) > Math.max(BENT.share, widening * ((high as number) - mean));
  });
  return { factor, exponent: intervalOf(slope), isBent };
}
