import type { Observation, Prior } from '../contracts.js';
import { requireSpace } from '../episode/validate.js';
import { refuse } from '../input/errors.js';
import { requireNumber } from '../input/limits.js';
import { independentKernel, matern } from '../kernels/kernel.js';
import { clamp, isIndependent, refuseAction, type Space } from '../spaces/space.js';
import { toUnitCube, widthsOf } from '../spaces/spread.js';
import { defaultBeliefs } from './default-beliefs.js';
import { MOST_BLOCK_SAMPLES, maximiseEvidence } from './maximise-evidence.js';
import { AT, lengthscales, type Structure } from './reward-covariance.js';
import { unitsOf } from './robust.js';

export type Bounds = Pick<Space, 'low' | 'high'>;

/**
 * The most probable Matérn 5/2 prior, or prior of independent arms, for some blocks of observations.
 * Each block may come from a different function. Undefined while all the rewards are equal.
 */
export function mostProbablePrior(
  bounds: Bounds,
  independent: boolean,
  blocks: readonly (readonly Observation[])[],
): Prior | undefined {
  const { centre, spread } = unitsOf(blocks.flat().map(({ reward }) => reward));
  if (spread === 0) return undefined;
  const structure: Structure = {
    dimension: bounds.low.length,
    geometry: independent ? 'independent' : 'smooth',
  };
  const toUnit = toUnitCube(bounds);
  const beliefs = defaultBeliefs(structure);
  const samples = blocks.map((block) =>
    block.map(({ action, reward }) => ({
      point: toUnit(action),
      value: clamp((reward - centre) / spread, -8, 8),
    })),
  );
  // Scatter can be read as a rough function or as noise, so the climb starts from both readings.
  const [{ logs }] = [0.05, 0.8]
    .map((noise) => beliefs.map(({ mean }) => mean).with(AT.noise, Math.log(noise)))
    .map((start) => maximiseEvidence({ structure, blocks: samples, beliefs }, start, 12))
    .sort((a, b) => b.score - a.score);
  const variance = (spread * Math.exp(logs[AT.lasting])) ** 2;
  const lengthscale = widthsOf(bounds).map((width, axis) => Math.max(width * lengthscales(logs)[axis], 1e-100));
  return {
    kernel: independent ? independentKernel({ variance }) : matern({ lengthscale, variance }),
    noise: spread * Math.exp(logs[AT.noise]),
    mean: centre,
  };
}

/** The cost is cubic in a block, and linear in the blocks. */
const MOST_BLOCKS = 4;

/**
 * The most probable prior for observations of one function: a Matérn 5/2 kernel with a lengthscale for each axis
 * (or independent arms), the noise and the mean. It is what the GP agents use when they are told none. Of more than 768
 * observations it takes an even spread. Undefined while all the rewards are equal.
 */
export function estimatePrior(space: Space, observations: readonly Observation[]): Prior | undefined {
  requireSpace('estimatePrior', space);
  if (!Array.isArray(observations))
    refuse('estimatePrior', 'observations', 'a list of { action, reward }', observations);
  for (const observation of observations) {
    if (!space.contains(observation?.action)) refuseAction('estimatePrior', space, observation?.action);
    requireNumber('estimatePrior', 'each reward', observation.reward);
  }
  const count = Math.min(observations.length, MOST_BLOCKS * MOST_BLOCK_SAMPLES);
  const kept = Array.from({ length: count }, (_, i) => observations[Math.floor((i * observations.length) / count)]);
  const length = Math.ceil(count / MOST_BLOCK_SAMPLES);
  const blocks = Array.from({ length }, (_, block) => kept.filter((_, i) => i % length === block));
  return count === 0 ? undefined : mostProbablePrior(space, isIndependent(space), blocks);
}
