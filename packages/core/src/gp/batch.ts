import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { InputError, refuse } from '../input/errors.js';
import { requireNumber } from '../input/limits.js';
import { refuseUnknown } from '../input/options.js';
import { KERNEL, type Kernel } from '../kernels/kernel.js';
import { dimensionOf, requirePoint, type Point } from '../spaces/space.js';

/** What is believed about the mean reward at a point. */
export interface Prediction {
  /** The posterior mean. */
  readonly mean: number;
  /** The posterior variance, without the noise. */
  readonly variance: number;
}

/** The arguments of {@link fitGp}. */
export interface GpData {
  /** The prior covariance. */
  readonly kernel: Kernel;
  /** The points observed: at most 5,000. */
  readonly x: readonly Point[];
  /** Their values. */
  readonly y: readonly number[];
  /** The variance of the noise: one for all observations, or one for each. */
  readonly noiseVariance: number | readonly number[];
  /** The constant prior mean. Default 0. */
  readonly mean?: number;
}

/** A fitted Gaussian process. */
export interface GpFit {
  /** ln p(y | x). */
  readonly logMarginalLikelihood: number;
  /** The posterior at a point. */
  predict(point: Point): Prediction;
}

const MOST_POINTS = 5000;
// A share of the prior variance that keeps noiseless repeats solvable.
const LEAST_NOISE = 1e-10;

function validate({ kernel, x, y, mean = 0 }: GpData, noises: readonly number[]): void {
  if (!KERNEL.schema.safeParse(kernel).success) refuse('fitGp', 'kernel', KERNEL.rule, kernel);
  if (!Array.isArray(x) || x.length > MOST_POINTS) refuse('fitGp', 'x', `a list of at most ${MOST_POINTS} points`, x);
  if (y?.length !== x.length) refuse('fitGp', 'y', `a list of ${x.length} numbers, one for each point`, y);
  requireNumber('fitGp', 'mean', mean);
  x.forEach((point, i) => {
    requirePoint('fitGp', `x[${i}]`, point, dimensionOf('fitGp', 'x[0]', x[0]));
    requireNumber('fitGp', `y[${i}]`, y[i]);
    if (!(noises[i] >= 0 && noises[i] < Infinity)) refuse('fitGp', 'noiseVariance', 'a finite number ≥ 0', noises[i]);
  });
}

/**
 * Plain GP regression on ml-matrix, at cubic cost: with K = k(X, X) + σ²I,
 * mean = k*ᵀ K⁻¹ y and variance = k(x, x) − k*ᵀ K⁻¹ k*. For sequential use, see `createPosterior`.
 */
export function fitGp(data: GpData): GpFit {
  const { kernel, noiseVariance, mean = 0 } = data;
  const noises = Array.isArray(noiseVariance) ? noiseVariance : Array(data.x?.length).fill(noiseVariance);
  validate(data, noises);
  refuseUnknown('fitGp', data, ['kernel', 'x', 'y', 'noiseVariance', 'mean']);
  const x = data.x.map((point) => [...point]);
  if (x.length === 0)
    return { logMarginalLikelihood: 0, predict: (at) => ({ mean, variance: kernel.covariance(at, at) }) };

  // Each pair is computed once, since ml-matrix refuses the slightest asymmetry.
  const gram = new Matrix(x.length, x.length);
  x.forEach((a, i) => {
    for (let j = 0; j < i; j++) gram.set(i, j, kernel.covariance(a, x[j])).set(j, i, gram.get(i, j));
    gram.set(i, i, kernel.covariance(a, a) + Math.max(noises[i], LEAST_NOISE * kernel.variance));
  });
  const cholesky = new CholeskyDecomposition(gram);
  if (!cholesky.isPositiveDefinite()) {
    throw new InputError(
      'fitGp: the covariance matrix is not positive definite; check the kernel or raise noiseVariance',
    );
  }
  const centred = Matrix.columnVector(data.y.map((value) => value - mean));
  const weights = cholesky.solve(centred);
  const halfLogDeterminant = cholesky.lowerTriangularMatrix.diag().reduce((sum, pivot) => sum + Math.log(pivot), 0);
  return {
    logMarginalLikelihood: -centred.dot(weights) / 2 - halfLogDeterminant - (x.length / 2) * Math.log(2 * Math.PI),
    predict(at: Point): Prediction {
      const cross = Matrix.columnVector(x.map((point) => kernel.covariance(point, at)));
      const variance = kernel.covariance(at, at) - cross.dot(cholesky.solve(cross));
      return { mean: mean + cross.dot(weights), variance: Math.max(variance, 0) };
    },
  };
}
