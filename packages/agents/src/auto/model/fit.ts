import {
  AT,
  clamp,
  defaultBeliefs,
  maximiseEvidence,
  meanOf,
  rewardCorrelation,
  smooth,
  squaredLengths,
  toUnitCube,
  widthsOf,
  type Belief,
  type EvidenceProblem,
  type Structure,
  type Units,
  type Work,
} from '#core';
import { sumOf, type Pool } from '../data/pool.js';
import { MANY_AXES, fitFewAxes, type Fit } from './axes.js';
import { driftingBlocks, steadyBlocks, type Data, type Metric } from './blocks.js';
import { IDENTITY, fitLink, latentOf, linearised, meanOfLatent, readingOf, stretchOf, type Link } from './link.js';
import { EVEN_NOISE, factorOfPlace, fitNoiseShape, type NoiseShape } from './noise.js';
import { SHIFT_CORRELATION, segmentAt } from './segments.js';
import { crowding, signalUnits, varianceWithin } from './units.js';

/** What a model has learned of the kind of world that it is in. The latent function is measured in its units. */
export interface Parameters extends Units {
  readonly structure: Structure;
  readonly logs: readonly number[];
  /** The standard deviation of a new function's constant level. */
  readonly level: number;
  readonly noise: NoiseShape;
  readonly link: Link;
}

/** The log likelihood that a rough kernel must gain over the smooth one. */
const ROUGH_COST = 4;
/** With fewer pools, each fit starts afresh. */
const FEW_POOLS = 32;
/** Differences too faint to have shown yet may be there, so signal ÷ noise is at least min(rewards/n, most) in variance. */
const LEAST_SIGNAL = { rewards: 100, most: 0.5 };
/** A new function's level varies by at least this share of the signal, and by this share of what past levels did. */
const LEVEL = { least: 0.3, ofOffsets: 0.5 };

function beliefsOf(structure: Structure): Belief[] {
  const beliefs = defaultBeliefs(structure);
  // Rare clicks have noise far above their signal.
  beliefs[AT.noise] = { ...beliefs[AT.noise], high: Math.log(1e5) };
  if (structure.geometry === 'rough') beliefs[AT.ownOdds] = { ...beliefs[AT.ownOdds], mean: Math.log(0.03), sd: 1.5 };
  return beliefs;
}

/** The variance that drift adds to a pool's mean, as an estimate of the reward at the pool's last step. */
export function smear({ structure, logs }: Pick<Parameters, 'structure' | 'logs'>, span: number): number {
  if (!structure.drifts || span === 0) return 0;
  const part = (size: number, rate: number): number =>
    Math.exp(2 * logs[size]) * Math.min((Math.exp(logs[rate]) * span) / 2, 1);
  return part(AT.moving, AT.movingRate) + part(AT.shared, AT.sharedRate);
}

/** The likelihood's view of some blocks, with each pool's noise variance as a multiple of the common one. */
function problemOf(data: Data, blocks: Pool[][], guess: Parameters, factors: number[][]): EvidenceProblem {
  const { structure, centre, spread, logs } = guess;
  const toUnit = toUnitCube(data.space);
  const replicates = { freedom: 0, squares: 0 };
  const samples = blocks.map((pools, b) =>
    pools.map((pool, i) => {
      const { point, time, count, mean, squares, span } = pool;
      if (isReplicated(structure, pool)) {
        replicates.freedom += count - 1;
        replicates.squares += squares / spread ** 2 / factors[b][i];
      }
      const epoch = structure.drifts ? 0 : -Math.log(SHIFT_CORRELATION) * segmentAt(data.segments, time).shifts;
      const noise = factors[b][i] / count + smear(guess, span) * Math.exp(-2 * logs[AT.noise]);
      return { point: toUnit(point), time, epoch, noise, value: (mean - centre) / spread };
    }),
  );
  return { structure, beliefs: beliefsOf(structure), blocks: samples, replicates };
}

/** Whether the scatter within a pool is noise alone. Drift adds to it if the pool spans a long time. */
const isReplicated = ({ drifts }: Structure, { span, count }: Pool): boolean => !drifts || span < count;

/** The last parameters in new units, or else the usual ones. */
function startingPoint(structure: Structure, units: Units, pools: Pool[], last: Parameters | undefined): Parameters {
  const usual = beliefsOf(structure).map(({ mean }) => mean);
  const within = Math.sqrt(varianceWithin(pools)) / units.spread;
  const measured = (logs: number[]): number[] =>
    !structure.drifts && sumOf(pools, ({ count }) => count - 1) > 8 && within > 0
      ? logs.with(AT.noise, Math.log(within))
      : logs;
  if (!last) return { ...units, structure, logs: measured(usual), level: 1, noise: EVEN_NOISE, link: IDENTITY };
  const ratio = last.spread / units.spread;
  const amplitudes: number[] = [AT.lasting, AT.noise, AT.moving, AT.shared];
  const logs = last.logs.map((log, i) => log + (amplitudes.includes(i) ? clamp(Math.log(ratio), -3, 3) : 0));
  return { ...last, ...units, logs: Math.abs(Math.log(within) - logs[AT.noise]) > 1 ? measured(logs) : logs };
}

/** The most probable of the structures that suit the space. */
function* bestFit(problem: EvidenceProblem, guess: Parameters, young: boolean, search: boolean): Work<Fit> {
  const usual = problem.beliefs.map(({ mean }) => mean);
  function* climb(structure: Structure, start: readonly number[], cost: number): Work<Fit> {
    const { logs, score } = yield* maximiseEvidence({ ...problem, structure, beliefs: beliefsOf(structure) }, start, 5);
    return { structure, logs, score: score - cost };
  }
  const { geometry, dimension, axes } = guess.structure;
  const whole = { ...guess.structure, axes: undefined };
  const roughness = geometry === 'rough' ? ROUGH_COST : 0;
  // Early on the likelihood has two hills, "rough" and "noisy", and the last fit may be on the wrong one.
  const starts = young || axes ? [usual, usual.with(AT.noise, Math.max(guess.logs[AT.noise], -0.3))] : [guess.logs];
  const fits: Fit[] = [];
  for (const start of starts) fits.push(yield* climb(whole, start, roughness));
  if (search && !young && dimension < MANY_AXES && (geometry === 'smooth' || geometry === 'rough')) {
    const other = { ...whole, geometry: geometry === 'rough' ? 'smooth' : 'rough' } as const;
    const start = fits[0].logs
      .with(AT.ownOdds, Math.log(0.05))
      .with(AT.length, Math.max(usual[AT.length], fits[0].logs[AT.length]));
    fits.push(yield* climb(other, start, ROUGH_COST - roughness));
  }
  if (dimension >= MANY_AXES && geometry !== 'independent')
    fits.push(yield* fitFewAxes(problem, { structure: guess.structure, logs: [...guess.logs] }));
  return fits.reduce((a, b) => (b.score > a.score ? b : a));
}

/**
 * Fits a model by marginal likelihood: first the noise's shape to the residuals of the last fit, then the rest.
 * Undefined while all rewards are equal.
 */
export function* fitParameters(
  kind: Structure,
  data: Data,
  last: Parameters | undefined,
): Work<Parameters | undefined> {
  const widths = widthsOf(data.space);
  const lastLogs = last?.logs ?? beliefsOf(kind).map(({ mean }) => mean);
  const metric: Metric =
    kind.geometry === 'independent' ? () => Infinity : squaredLengths(last?.structure ?? kind, lastLogs, widths);
  const blocks = kind.drifts ? driftingBlocks(data, metric) : steadyBlocks(data, metric);
  const crowds = blocks.map((pools) => crowding(pools, metric));
  const pairs = sumOf(blocks, ({ length }) => length ** 2);
  yield 100 + 0.03 * pairs;
  const viewed = (
    link: Link,
    near: (pool: Pool, b: number, i: number) => number,
  ): { working: Pool[][]; guess: Parameters } | undefined => {
    const working = blocks.map((pools, b) => pools.map((pool, i) => linearised(link, pool, near(pool, b, i))));
    const units = signalUnits(working, crowds);
    return units.spread === 0
      ? undefined
      : { working, guess: { ...startingPoint(last?.structure ?? kind, units, working.flat(), last), link } };
  };
  const first =
    viewed(last?.link ?? IDENTITY, (pool) => (last ? meanAlone(last, pool) : pool.mean)) ??
    viewed(IDENTITY, ({ mean }) => mean);
  if (!first) return undefined;
  const correlation = rewardCorrelation(first.guess.structure, first.guess.logs, widths);
  const factorsOf = (shape: NoiseShape): number[][] =>
    blocks.map((pools) => pools.map(({ point }) => factorOfPlace(shape, point, correlation)));
  const fitted = problemOf(data, first.working, first.guess, factorsOf(first.guess.noise)).blocks.map((samples, b) => {
    const { residuals, freedoms } = smooth(first.guess.structure, first.guess.logs, samples);
    return blocks[b].map((pool, i) => {
      const mean = meanOfLatent(first.guess.link, first.working[b][i].mean - first.guess.spread * residuals[i]);
      const counted = Number(isReplicated(kind, pool));
      const squares = counted * (pool.squares + pool.count * (pool.mean - mean) ** 2);
      return {
        pool,
        mean,
        squares,
        freedom: counted * (pool.count - 1 + freedoms[i]),
        weight: Math.max(1 - freedoms[i], 1e-9) / crowds[b][i],
      };
    });
  });
  yield 100 + 0.06 * pairs;
  const { working, guess } = (last && viewed(fitLink(fitted, data.kurtosis), (_, b, i) => fitted[b][i].mean)) ?? first;
  const scatters = fitted.flat().map(({ pool: { point }, mean, squares, freedom }) => ({
    point,
    freedom,
    squares: squares / (guess.spread * stretchOf(guess.link, mean)) ** 2,
  }));
  const noise = last ? fitNoiseShape(scatters, data.kurtosis) : EVEN_NOISE;

  const problem = problemOf(data, working, guess, factorsOf(noise));
  yield 100 + 0.02 * pairs;
  const { structure, logs } = yield* bestFit(problem, guess, !last || data.pools.length < FEW_POOLS, !kind.drifts);
  const rewards = sumOf(data.pools, ({ count }) => count);
  logs[AT.lasting] = Math.max(
    logs[AT.lasting],
    logs[AT.noise] + Math.log(Math.min(LEAST_SIGNAL.rewards / rewards, LEAST_SIGNAL.most)) / 2,
  );
  const offsets = problem.blocks.map((samples) => smooth(structure, logs, samples).offset);
  yield 0.06 * pairs;
  const offset = meanOf(offsets);
  const signal = Math.exp(2 * logs[AT.lasting]) + (kind.drifts ? Math.exp(2 * logs[AT.moving]) : 0);
  const level = Math.sqrt(
    Math.max(LEVEL.least * signal, LEVEL.ofOffsets * meanOf(offsets.map((own) => (own - offset) ** 2))),
  );
  return { ...guess, centre: guess.centre + guess.spread * offset, structure, logs, level, noise };
}

/** A pool's likeliest mean, given no other pool. */
function meanAlone({ link, centre, spread, logs, level }: Parameters, { mean, count }: Pool): number {
  const variance = (index: number): number => (spread * Math.exp(logs[index])) ** 2;
  const prior = { mean: centre, variance: variance(AT.lasting) + (spread * level) ** 2 };
  return meanOfLatent(link, readingOf(link.slope, latentOf(link, mean), variance(AT.noise) / count, prior).mode);
}
