import {
  LENGTHSCALE,
  grid,
  independentArms,
  integerField,
  lognormalDraw,
  matern,
  numberField,
  requireKernelFits,
  withDefault,
  type ArmSpace,
  type Catalog,
  type Random,
} from '#core';
import { chooseSampler } from '../draws/choose-sampler.js';
import { NOISE_FIELDS, noiseOf } from '../world/noise.js';
import { bernoulli, lognormal } from '../world/rewards.js';
import { surfaceOfFunction, surfaceOfValues, type Surface } from '../world/surface.js';
import type { World } from '../world/world.js';
import { defineWorld } from './define-world.js';

/** The options that only the suite `field` has. */
export interface FieldOptions {
  /** The number of unrelated arms. */
  readonly arms?: number;
  /** The usual chance of a click or a sale. */
  readonly rate?: number;
  /** The standard deviation of the logarithm of a basket or a time. */
  readonly sigma?: number;
  /** The number of functions that keep returning. */
  readonly regimes?: number;
}

export const ARMS = integerField('unrelated arms', 1, 100_000);
export const POINTS = integerField('points on the axis', 1, 100_000);
const RATE = numberField('the usual chance of a click or a sale', { above: 0, max: 0.625 });
const SIGMA = withDefault(numberField("the standard deviation of a value's logarithm", { min: 0, max: 5 }), 0.75);
const CURVE = { points: withDefault(POINTS, 40), lengthscale: withDefault(LENGTHSCALE, 1.2) };
const MEAN_BASKET = 50;
const USUAL_MILLISECONDS = 100;

const threeSegments = (horizon: number): { horizon: number; segments: number; changePoints: 'random' } => ({
  horizon,
  segments: 3,
  changePoints: 'random',
});

/** Each arm has from 0.4 to 1.6 times the usual mean. */
function scatteredArms(space: ArmSpace, usual: number): (random: Random) => () => Surface {
  return (random) => () => surfaceOfFunction(space, () => usual * (0.4 + 1.2 * random()));
}

/** Points on [0, 5], and draws on them from a Matérn 5/2 process of variance 1. */
export function curves(
  owner: string,
  points: number,
  lengthscale: number | readonly number[],
): { space: ArmSpace; draw(random: Random): Float64Array } {
  const space = grid({ low: [0], high: [5], points });
  const kernel = matern({ lengthscale });
  requireKernelFits(owner, kernel, 1);
  const samplerFor = chooseSampler(owner, space, kernel);
  return { space, draw: (random) => samplerFor(random).draw(random) };
}

const CLICKS = defineWorld({
  id: 'clicks-v0',
  description: 'A click or none, on unrelated arms.',
  schedule: threeSegments(30_000),
  fields: { arms: withDefault(ARMS, 4), rate: withDefault(RATE, 0.05) },
  recipe({ arms, rate }) {
    const space = independentArms(arms);
    return { space, reward: bernoulli, functions: scatteredArms(space, rate) };
  },
});

const PRICES = defineWorld({
  id: 'prices-v0',
  description: 'The price if the visitor buys, or else 0. What visitors will pay changes.',
  schedule: threeSegments(30_000),
  fields: { points: withDefault(POINTS, 20), rate: withDefault(RATE, 0.15) },
  recipe({ points, rate }) {
    const space = grid({ low: [5], high: [100], points });
    return {
      space,
      reward(mean, random, point) {
        const [price] = space.nearest(point);
        return price * bernoulli(mean / price, random, point);
      },
      functions: (random) => () => {
        const bestPrice = 16 * 4 ** random();
        return surfaceOfFunction(space, ([price]) => price * rate * Math.exp(-((price / bestPrice) ** 2) / 2));
      },
    };
  },
});

const BASKETS = defineWorld({
  id: 'baskets-v0',
  description: 'Mostly 0, or else a lognormal basket, on unrelated arms.',
  schedule: threeSegments(30_000),
  fields: { arms: withDefault(ARMS, 4), rate: withDefault(RATE, 0.1), sigma: SIGMA },
  recipe({ arms, rate, sigma }) {
    const space = independentArms(arms);
    return {
      space,
      reward: (mean, random, point) =>
        bernoulli(mean / MEAN_BASKET, random, point) * MEAN_BASKET * lognormalDraw(random, sigma),
      functions: scatteredArms(space, rate * MEAN_BASKET),
    };
  },
});

const LATENCY = defineWorld({
  id: 'latency-v0',
  description: 'Minus a lognormal time, whose mean is a smooth function.',
  schedule: threeSegments(6000),
  fields: { ...CURVE, sigma: SIGMA },
  recipe({ points, lengthscale, sigma }) {
    const { space, draw } = curves('latency-v0', points, lengthscale);
    const toReward = (value: number): number => -USUAL_MILLISECONDS * Math.exp(0.7 * value);
    return {
      space,
      reward: lognormal(sigma),
      functions: (random) => () => surfaceOfValues(space, draw(random).map(toReward)),
    };
  },
});

const FAINT = defineWorld({
  id: 'faint-v0',
  description: 'A smooth function under noise of four times its size.',
  schedule: threeSegments(15_000),
  fields: { ...CURVE, noise: withDefault(NOISE_FIELDS.noise, 4) },
  recipe({ points, lengthscale, noise }) {
    const { space, draw } = curves('faint-v0', points, lengthscale);
    return { space, reward: noiseOf({ noise }), functions: (random) => () => surfaceOfValues(space, draw(random)) };
  },
});

const REGIMES = defineWorld({
  id: 'regimes-v0',
  description: 'A few smooth functions that keep returning.',
  schedule: { horizon: 3000, segments: 50, changePoints: 'random' },
  fields: {
    ...CURVE,
    noise: withDefault(NOISE_FIELDS.noise, 0.12),
    regimes: withDefault(integerField('functions that keep returning', 2, 100), 3),
  },
  recipe({ points, lengthscale, noise, regimes }) {
    const { space, draw } = curves('regimes-v0', points, lengthscale);
    return {
      space,
      reward: noiseOf({ noise }),
      functions(random) {
        const known = Array.from({ length: regimes }, () => surfaceOfValues(space, draw(random)));
        let present = 0;
        return () => known[(present = (present + 1 + random.integer(regimes - 1)) % regimes)];
      },
    };
  },
});

export const FIELD_SUITE: Catalog<World> = Object.fromEntries([CLICKS, PRICES, BASKETS, LATENCY, FAINT, REGIMES]);
