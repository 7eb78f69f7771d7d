import {
  KernelFeatures,
  allArms,
  hashText,
  recentCache,
  specOfSpace,
  spread,
  type ArmSpace,
  type BoxSpace,
  type Kernel,
} from '#core';
import { normals, type Sampler } from './sampler.js';

/** The most arms whose prior is factorised. */
export const MOST_FACTORED_ARMS: number = 2500;
const BOX_RANK = 400;
const samplers = recentCache<Sampler>(3);

function factorise(space: ArmSpace, kernel: Kernel): Sampler {
  const features = new KernelFeatures(kernel, allArms(space), space.size, 1e-9);
  return { draw: (random) => features.valuesFor(normals(features.rank, random)) };
}

/** Draws on arms through a pivoted Cholesky factor of the prior, exact to a variance of 1e-9. */
export function factorSampler(space: ArmSpace, kernel: Kernel): Sampler {
  if (!kernel.spec) return factorise(space, kernel);
  return samplers(hashText(JSON.stringify([specOfSpace(space), kernel.spec])), () => factorise(space, kernel));
}

/** Draws in a box for a kernel known only by its values: exact at the pivots, and interpolated between them. */
export function interpolatingSampler(space: BoxSpace, kernel: Kernel): Sampler {
  const features = new KernelFeatures(kernel, spread(space, 4 * BOX_RANK), BOX_RANK, 1e-6);
  return {
    draw: (random) => normals(features.rank, random),
    evaluate: (weights, point) => features.featuresOf(point).reduce((sum, feature, k) => sum + weights[k] * feature, 0),
  };
}
