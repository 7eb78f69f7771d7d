// The units of the latent value: where it is 0, and how large its signal and its noise are.
import { sumOf } from '#core';
import { Likelihood, NORMAL, type Family, type Linearised } from '../model/likelihood.js';
import type { RewardModel } from '../model/reward-model.js';
import type { PointTotal } from './blocks.js';
import type { Repeat } from './repeats.js';

/** A likelihood whose latent value is in logarithms, or for the identity in ranges. Undefined if all rewards are equal. */
export function naturalLikelihood(
  { low, high, power }: Family,
  totals: readonly PointTotal[],
  isCount: boolean,
): Likelihood | undefined {
  const least = Math.min(...totals.map(({ pool }) => Math.min(pool.least, pool.mean)));
  const range = Math.max(...totals.map(({ pool }) => Math.max(pool.most, pool.mean))) - least;
  if (!(range > Math.max(1e-100, 1e-13 * Math.abs(least)))) return undefined;
  const weightOf = ({ pool, crowd }: PointTotal): number => (isCount ? pool.weight : 1 / crowd);
  const pivot = least + sumOf(totals, (total) => weightOf(total) * (total.pool.mean - least)) / sumOf(totals, weightOf);
  const unit = 1 / (1 / (pivot - low) + 1 / (high - pivot));
  if (!(pivot > low && pivot < high)) return naturalLikelihood(NORMAL, totals, false);
  return new Likelihood({ low, high, power, pivot, unit: unit < Infinity ? unit : range });
}

/** The noise variance of the latent value at the pivot, by Pearson's estimate. 0 if no point has had two rewards. */
export function noiseIn(likelihood: Likelihood, repeats: readonly Repeat[]): number {
  const { low, high, pivot, unit } = likelihood.scaled;
  if (high - low < Infinity) return ((pivot - low) * (high - pivot)) / unit ** 2;
  const expected = sumOf(repeats, ({ mean, freedom }) => freedom * likelihood.varianceOf(mean));
  return expected > 0 ? sumOf(repeats, ({ squares }) => squares) / unit ** 2 / expected : 0;
}

/**
 * Each block's level, and how far values scatter within a block. A crowd of points counts as one, since play gathers
 * at the best. Sure values count for more, so the spread nears the signal's as the noise averages out.
 */
export function spreadOf(
  blocks: readonly PointTotal[][],
  readings: readonly Linearised[][],
  least: number,
): { centres: number[]; spread: number } {
  let [centres, variance] = [[] as number[], Infinity];
  for (let round = 0; round < 4; round++) {
    let [squares, freedom] = [0, 0];
    centres = readings.map((own, b) => {
      const weights = own.map(({ noise }, i) => 1 / (blocks[b][i].crowd * (1 + noise / variance) ** 2));
      const total = sumOf(weights, (weight) => weight);
      const centre = sumOf(own, ({ value }, i) => weights[i] * value) / total;
      squares += sumOf(own, ({ value }, i) => weights[i] * (value - centre) ** 2);
      freedom += total - sumOf(weights, (weight) => weight * weight) / total;
      return centre;
    });
    variance = Math.max(freedom > 1e-9 ? squares / freedom : 0, least, 1e-24);
  }
  return { centres, spread: Math.sqrt(variance) };
}

/** By what the last model's sizes must be multiplied, to be in the units of another likelihood. */
export function conversion({ likelihood: last }: RewardModel, { scaled }: Likelihood): number {
  return (last.scaled.unit * last.stretchAt(last.latentOf(scaled.pivot))) / scaled.unit;
}
