// From a value in standard deviations of the shape to a mean, and from that to a reward.
import { clamp, lognormalDraw, poissonDraw, studentStretch, type Random } from '#core';

export const REWARD_KINDS = ['normal', 'heavy', 'amounts', 'coins', 'clicks', 'counts', 'sales'] as const;
export type RewardKind = (typeof REWARD_KINDS)[number];

interface Link {
  /** It rises with the value. */
  meanOf(value: number): number;
  draw(mean: number, random: Random): number;
}

/** How far the usual reward of an additive kind lies from 0, in standard deviations of the shape. */
const OFFSET = 5;
/** That of the logarithm of an amount's mean. */
const AMOUNT_SPREAD = 0.4;
const USUAL_COUNT = 3;

/** Events have noise of their own, so less noise means larger gaps, up to a limit. */
function chances(usual: number, noise: number): Link {
  const spread = Math.min(1 / (noise * Math.sqrt(usual * (1 - usual))), 3);
  return {
    meanOf: (value) => 1 / (1 + ((1 - usual) / usual) * Math.exp(-spread * value)),
    draw: (mean, random) => Number(random() < mean),
  };
}

/** @param noise - About a reward's standard deviation ÷ that of the means. */
export function linkOf(kind: RewardKind, noise: number): Link {
  switch (kind) {
    case 'normal':
      return { meanOf: (value) => OFFSET + value, draw: (mean, random) => mean + noise * random.normal() };
    case 'heavy':
      return {
        meanOf: (value) => OFFSET + value,
        draw: (mean, random) => mean + (noise * random.normal() * studentStretch(random, 3)) / Math.sqrt(3),
      };
    case 'amounts': {
      const sigma = Math.sqrt(Math.log1p((AMOUNT_SPREAD * noise) ** 2));
      return {
        meanOf: (value) => Math.exp(clamp(AMOUNT_SPREAD * value, -20, 20)),
        draw: (mean, random) => mean * lognormalDraw(random, sigma),
      };
    }
    case 'counts': {
      const spread = Math.min(1 / (noise * Math.sqrt(USUAL_COUNT)), 1);
      return {
        meanOf: (value) => USUAL_COUNT * Math.exp(Math.min(spread * value, 10)),
        draw: (mean, random) => poissonDraw(random, mean),
      };
    }
    case 'sales': {
      const { meanOf, draw } = chances(0.15, noise);
      return { meanOf, draw: (mean, random) => draw(mean, random) * lognormalDraw(random, 0.5) };
    }
    default:
      return chances(kind === 'coins' ? 0.5 : 0.1, noise);
  }
}
