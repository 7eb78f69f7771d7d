// Fits what does not depend on time: the likelihood, the kernel and the noise.
import {
  AT,
  clamp,
  rewardCorrelation,
  squaredLengths,
  sumOf,
  toUnitCube,
  widthsOf,
  type Space,
  type Work,
} from '#core';
import { countOf, pooledByPoint, poolsOf, type Round } from '../history/round.js';
import { EVEN, factorOfPlace, fitDispersion } from '../model/dispersion.js';
import { Likelihood, NORMAL } from '../model/likelihood.js';
import { STILL, type Parameters } from '../model/parameters.js';
import type { RewardModel } from '../model/reward-model.js';
import type { Segment } from '../model/segments.js';
import { MANY_AXES } from './axes.js';
import { blocksOf, type Metric } from './blocks.js';
import { noiseOfEvents } from './events.js';
import { chooseFamily } from './family.js';
import { beliefsOf, bestKernel, structureOf } from './kernel.js';
import type { Repeat } from './repeats.js';
import { residualScatters } from './residuals.js';
import { conversion, naturalLikelihood, noiseIn, spreadOf } from './scale.js';

/** The ordinary rewards, and what the leading hypothesis makes of them. */
export interface Data {
  readonly space: Space;
  readonly rounds: readonly Round[];
  readonly segments: readonly Segment[];
  readonly repeats: readonly Repeat[];
  readonly kurtosis: number;
  /** Whether a link may be chosen. */
  readonly links: boolean;
}

/** The points of one function that the evidence is shown. */
const MOST_IN_BLOCK = { fewAxes: 80, manyAxes: 128 };
/** With fewer rounds, each fit starts afresh. */
const FEW_ROUNDS = 32;
/** Differences too faint to have shown yet may be there, so signal ÷ noise is at least min(rewards/n, most) in variance. */
const LEAST_SIGNAL = { rewards: 100, most: 0.5 };
/** The usual standard deviation of the logarithms of rates, such as those of clicks. */
const USUAL_RATES = 0.5;
/** The standard deviations of a new function's constant part and of the first level, beside the function's. */
const [OFFSET, LEVEL] = [0.4, 2];
/**
 * A few points can look flatter or smoother than the function is, and nothing would ever be tried that showed it. So
 * the logarithms of its size and its lengthscale are moved by this over their number.
 */
const OPTIMISM = 0.7;

/** Fits by marginal likelihood, with the last model's motion taken out. Undefined while all rewards are equal. */
export function* fitShape(data: Data, last: RewardModel | undefined): Work<Parameters | undefined> {
  const { space, rounds, segments, repeats } = data;
  const widths = widthsOf(space);
  const usual = structureOf(space);
  const kind = usual.geometry === 'table' ? usual : (last?.parameters.structure ?? usual);
  const lastLogs = last?.parameters.logs ?? beliefsOf(kind).map(({ mean }) => mean);
  const metric: Metric = kind.geometry === 'independent' ? () => Infinity : squaredLengths(kind, lastLogs, widths);
  const most = space.dimension < MANY_AXES ? MOST_IN_BLOCK.fewAxes : MOST_IN_BLOCK.manyAxes;
  const blocks = yield* blocksOf(rounds, segments, last, metric, most);
  const { isCount: hasMass, ...family } = data.links
    ? chooseFamily(rounds, repeats, blocks, usual.geometry === 'table')
    : { ...NORMAL, isCount: false };
  const natural = naturalLikelihood(family, blocks.flat(), hasMass);
  if (!natural) return undefined;
  const isCount = hasMass && natural.rate > 0;
  yield 100 + 2 * rounds.length;

  // Each total is linearised at its likeliest mean, given no other total.
  const rewards = sumOf(rounds, countOf);
  // Rare events have a noise that no account of changes can explain away, so all of a point's rewards are repeats.
  const isBernoulli = natural.scaled.high - natural.scaled.low < Infinity;
  const events = isCount && !isBernoulli ? noiseOfEvents(natural, pooledByPoint(poolsOf(rounds))) : undefined;
  const measured = events?.noise ?? noiseIn(natural, repeats);
  const signal = last ? last.signal * conversion(last, natural) ** 2 : 1;
  const readings = blocks.map((block) => {
    const typical = sumOf(block, ({ pool }) => pool.weight * pool.mean) / sumOf(block, ({ pool }) => pool.weight);
    const prior = {
      mean: isCount ? natural.latentOf(typical) : 0,
      variance: Math.max(2 * signal, isCount ? USUAL_RATES ** 2 : 1),
    };
    return block.map(({ pool }) => natural.read(pool.mean, (measured || 1e-12) / pool.weight, prior));
  });
  const { centres, spread: scatter } = spreadOf(blocks, readings, (4 * measured) / rewards);
  const spread = isCount ? USUAL_RATES : scatter;
  const likelihood = new Likelihood({ ...natural.scaled, unit: natural.scaled.unit * spread });

  const scatters = blocks.flatMap((block, b) =>
    block.map(({ pool: { point, count, squares } }, i) => ({
      point,
      freedom: count - 1,
      squares: squares / likelihood.scaled.unit ** 2 / natural.varianceOf(natural.meanAt(readings[b][i].mode)),
    })),
  );
  const ratio = last ? conversion(last, likelihood) : 1;
  const lone =
    last && !isCount && last.parameters.motion.drift === 0 ? yield* residualScatters(last, rounds, segments) : [];
  const allScatters = [...scatters, ...lone.map((one) => ({ ...one, squares: ratio ** 2 * one.squares }))];
  const dispersion = isBernoulli
    ? EVEN
    : (events?.dispersion ?? fitDispersion(allScatters, data.kurtosis + measured * natural.rate));
  const correlation = rewardCorrelation(kind, lastLogs, widths);
  const toUnit = toUnitCube(space);
  const replicates = { freedom: 0, squares: 0 };
  let next = 0;
  const samples = blocks.map((block, b) =>
    block.map(({ pool, epoch }, i) => {
      const factor = factorOfPlace(dispersion, pool.point, correlation);
      const { mode, value } = readings[b][i];
      replicates.freedom += scatters[next].freedom;
      replicates.squares += scatters[next++].squares / factor;
      const noise = (factor * natural.relativeNoiseAt(mode)) / pool.weight;
      return { point: toUnit(pool.point), epoch, noise, value: (value - centres[b]) / spread };
    }),
  );
  const beliefs = beliefsOf(kind);
  const noise = Math.log(Math.sqrt(measured) / spread);
  if (isCount) beliefs[AT.noise] = { mean: noise, sd: 1, low: noise, high: noise };
  const guess = lastLogs.map(
    (log, i) => log + (i === AT.lasting || i === AT.noise ? clamp(Math.log(ratio), -3, 3) : 0),
  );
  if (replicates.freedom > 8 && replicates.squares > 0)
    guess[AT.noise] = Math.log(replicates.squares / replicates.freedom) / 2;
  yield 50 + 2 * next;

  const problem = { structure: kind, beliefs, blocks: samples, replicates };
  const { structure, logs } = yield* bestKernel(
    problem,
    { structure: kind, logs: guess },
    !last || rounds.length < FEW_ROUNDS,
  );
  const faintest = logs[AT.noise] + Math.log(Math.min(LEAST_SIGNAL.rewards / rewards, LEAST_SIGNAL.most)) / 2;
  logs[AT.lasting] = Math.max(logs[AT.lasting], isCount ? Math.min(faintest, 0) : faintest);
  const known = sumOf(blocks, (block) => sumOf(block, ({ crowd }) => 1 / crowd) - 1);
  if (!isCount) logs[AT.lasting] += OPTIMISM / (known + 1);
  logs[AT.length] -= OPTIMISM / (known + 1);
  const motion = last?.parameters.motion ?? STILL;
  // Totals hide the drift, which the last model had told from the noise and from the lasting function.
  if (motion.drift > 0)
    for (const index of natural.scaled.power === 1 ? [AT.lasting] : [AT.lasting, AT.noise])
      logs[index] = lastLogs[index] + Math.log(ratio);
  const size = Math.hypot(Math.exp(logs[AT.lasting]), ratio * motion.drift);
  return {
    likelihood: likelihood.scaled,
    structure,
    logs,
    dispersion,
    repeatNoise: Math.exp(noise),
    motion: {
      ...motion,
      wander: ratio * motion.wander,
      trend: ratio * motion.trend,
      cycle: ratio * motion.cycle,
      drift: ratio * motion.drift,
    },
    centre: centres[centres.length - 1] / spread,
    level: LEVEL * size,
    offset: OFFSET * size,
  };
}
