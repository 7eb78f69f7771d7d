import {
  KERNEL,
  LENGTHSCALE,
  SMOOTHNESS,
  kernelFromSpec,
  matern,
  numberField,
  requireKernelFits,
  withRule,
  withVariance,
  type Kernel,
  type Prior,
  type Space,
} from '#core';

/**
 * Overrides for the environment's prior. With no prior, whatever is not given here is estimated from the
 * first samples. Giving `noise` with `kernel`, or with `lengthscale` and `scale`, skips the estimate.
 */
export interface PriorOptions {
  /** The covariance of the reward function. */
  readonly kernel?: Kernel;
  /** ℓ > 0, in the space's units: one for all axes, or one for each. */
  readonly lengthscale?: number | readonly number[];
  /** ν (α in the paper): makes the kernel a Matérn of this smoothness. */
  readonly smoothness?: number;
  /** The standard deviation of the reward function, > 0. */
  readonly scale?: number;
  /** g ≥ 0, the standard deviation of the noise. */
  readonly noise?: number;
  /** The level around which the reward function lies. */
  readonly mean?: number;
}

const TOLD = "the prior's, or else estimated";

export const PRIOR_FIELDS = {
  kernel: withRule(KERNEL, TOLD),
  lengthscale: withRule(LENGTHSCALE, TOLD),
  smoothness: withRule(SMOOTHNESS, "the prior's, or else 2.5"),
  scale: withRule(numberField("the reward function's standard deviation", { min: 1e-100 }), TOLD),
  noise: withRule(numberField("g, the noise's standard deviation", { min: 0 }), TOLD),
  mean: withRule(numberField("the reward function's level"), TOLD),
};

export function overridePrior(base: Prior, options: PriorOptions): Prior {
  const { lengthscale, smoothness, scale, noise = base.noise, mean = base.mean } = options;
  let kernel = options.kernel ?? base.kernel;
  if (lengthscale !== undefined || smoothness !== undefined) {
    const { variance, spec } = kernel;
    const length = lengthscale ?? spec?.lengthscale ?? 1;
    kernel =
      spec?.family === 'rbf' && smoothness === undefined
        ? kernelFromSpec({ ...spec, lengthscale: length })
        : matern({ variance, lengthscale: length, smoothness: smoothness ?? spec?.smoothness });
  }
  return { kernel: scale === undefined ? kernel : withVariance(kernel, scale ** 2), noise, mean };
}

/** The prior that the context and the options settle between them, or undefined if it must be estimated. */
export function settledPrior(
  owner: string,
  { space, prior }: { space: Space; prior?: Prior },
  options: PriorOptions,
): Prior | undefined {
  const settled = overridePrior(prior ?? { kernel: matern(), noise: 0 }, options);
  requireKernelFits(owner, settled.kernel, space.dimension);
  const { kernel, lengthscale, scale, noise } = options;
  return prior || (noise !== undefined && (kernel || (lengthscale && scale))) ? settled : undefined;
}

/** How many samples come before the first estimate. */
export function warmUpLength({ dimension }: Space): number {
  return Math.min(16 + 4 * dimension, 48);
}
