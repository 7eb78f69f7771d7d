import { PointIndex, samePoint, sumOf } from '#core';
import { countOf, joined, largestFirst, type Pool, type Round } from '../history/round.js';
import { CYCLE_WEIGHTS, writeCycles } from '../model/cycles.js';
import type { RewardModel } from '../model/reward-model.js';

/** The prior variance of a difference of levels that nothing bounds, beside the signal's. */
const UNBOUNDED = 1e12;
/** Up to this many pairs of pools are compared one by one, which is quicker than an index. */
const FEW_PAIRS = 64;

const NO_COMPARISON = { gap: 0, precision: 0 };
const cycles = new Float64Array(2 * CYCLE_WEIGHTS);

/** The prior variance of the difference between two rounds' levels. */
function levelsApart({ parameters: { motion } }: RewardModel, a: Round, b: Round): number {
  const lag = Math.abs(b.clock - a.clock);
  let variance = -2 * motion.wander ** 2 * Math.expm1(-motion.wanderRate * lag);
  variance /= 1 + (motion.wanderRate * (a.span + b.span)) / 6;
  variance += (motion.trend * lag) ** 2 / (1 + (motion.wanderRate * lag) / 2);
  if (motion.cycle === 0) return variance;
  writeCycles(cycles, 0, motion.cycle, a);
  writeCycles(cycles, CYCLE_WEIGHTS, motion.cycle, b);
  for (let k = 0; k < CYCLE_WEIGHTS; k++) variance += (cycles[k] - cycles[CYCLE_WEIGHTS + k]) ** 2;
  return variance;
}

/** Each point of either round, with its pool in the first and in the second. */
function paired(a: Round, b: Round): (Pool | undefined)[][] {
  const pairs: (Pool | undefined)[][] = a.pools.map((pool) => [pool, undefined]);
  const index = a.pools.length * b.pools.length > FEW_PAIRS ? new PointIndex(a.pools.map(({ point }) => point)) : null;
  for (const pool of b.pools) {
    const at = index ? index.indexOf(pool.point) : a.pools.findIndex(({ point }) => samePoint(point, pool.point));
    if (at >= 0 && !pairs[at][1]) pairs[at][1] = pool;
    else pairs.push([undefined, pool]);
  }
  return pairs;
}

/** What a point that both rounds have says of the second's level less the first's. */
function comparison(model: RewardModel, a: Pool, b: Pool): { gap: number; precision: number } {
  const { likelihood } = model;
  const { mean } = joined(a, b);
  if (likelihood.varianceOf(mean) === 0) return NO_COMPARISON;
  const latent = likelihood.latentOf(mean);
  const noise = model.noiseAt(model.placeOf(a.point)) * likelihood.relativeNoiseAt(latent);
  // A count of 0 has no logarithm.
  const gap =
    likelihood.scaled.power === 1
      ? (b.mean - a.mean) / (likelihood.scaled.unit * likelihood.stretchAt(latent))
      : likelihood.latentOf(b.mean) - likelihood.latentOf(a.mean);
  return { gap, precision: 1 / ((noise + model.parameters.motion.drift ** 2) * (1 / a.weight + 1 / b.weight)) };
}

/** Each point's pools as one, at the level that lies some share of the way from the first round's to the second's. */
function atOneLevel(model: RewardModel, pairs: (Pool | undefined)[][], prior: number, share: number): Pool[] {
  const { likelihood } = model;
  const comparisons = pairs.map(([a, b]) => (a && b ? comparison(model, a, b) : NO_COMPARISON));
  const variance = 1 / (1 / prior + sumOf(comparisons, ({ precision }) => precision));
  const gap = variance * sumOf(comparisons, (one) => one.precision * one.gap);
  return pairs.map(([a, b], i) => {
    const [first, second] = [a && likelihood.shifted(a, share * gap), b && likelihood.shifted(b, (share - 1) * gap)];
    const pool = first && second ? joined(first, second) : ((first ?? second) as Pool);
    // The estimate of the levels has taken up some of the scatter between the two, which is made good as expected.
    const leverage = likelihood.scaled.power === 2 ? comparisons[i].precision * variance : 0;
    const noise =
      model.noiseAt(model.placeOf(pool.point)) * likelihood.varianceOf(pool.mean) * likelihood.scaled.unit ** 2;
    const doubt = Math.min(variance, model.signal) * ((second?.weight ?? 0) / pool.weight - share) ** 2;
    return {
      ...pool,
      squares: pool.squares + leverage * noise,
      weight: pool.weight / (1 + (pool.weight * doubt) / model.noiseVariance),
    };
  });
}

/**
 * Two rounds of one function as one. Their pools are first moved to a common level, and a point that was played mostly
 * in one of them loses weight for the doubt about that. So what remains is the gaps between points, which is all that
 * a choice needs.
 *
 * @param adjacent - If not, the level may have jumped in between, and the result takes the second round's place.
 */
export function merged(model: RewardModel | undefined, a: Round, b: Round, adjacent: boolean, jumped: boolean): Round {
  const share = adjacent ? countOf(b) / (countOf(a) + countOf(b)) : 1;
  const pairs = paired(a, b);
  const prior = model ? levelsApart(model, a, b) + (jumped ? UNBOUNDED * model.signal : 0) : 0;
  const pools =
    model && prior > 0
      ? atOneLevel(model, pairs, prior, share)
      : pairs.map(([first, second]) => (first && second ? joined(first, second) : ((first ?? second) as Pool)));
  pools.sort(largestFirst);
  if (!adjacent) return { ...b, pools };
  const [early, late] = [a.time ?? b.time, b.time ?? a.time];
  const lag = (late ?? 0) - (early ?? 0);
  return {
    step: b.step,
    clock: a.clock + share * (b.clock - a.clock),
    span: b.clock - a.clock + (a.span + b.span) / 2,
    time: early === null ? null : early + share * lag,
    timeVariance: (1 - share) * a.timeVariance + share * b.timeVariance + share * (1 - share) * lag * lag,
    pools,
    extreme: a.extreme,
  };
}

/** Rounds of one function as one, neighbours first. `levelOf` is equal for rounds with no jump between them. */
export function mergedAll(
  model: RewardModel | undefined,
  rounds: readonly Round[],
  levelOf: (round: Round) => number = () => 0,
): Round {
  if (rounds.length === 1) return rounds[0];
  const jump = rounds.findLastIndex((round) => levelOf(round) !== levelOf(rounds[rounds.length - 1])) + 1;
  const half = jump || rounds.length >> 1;
  const [a, b] = [rounds.slice(0, half), rounds.slice(half)].map((some) => mergedAll(model, some, levelOf));
  return merged(model, a, b, jump === 0, jump > 0);
}
