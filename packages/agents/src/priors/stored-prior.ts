import { InputError, kernelFromSpec, type Kernel, type KernelSpec, type Prior } from '#core';

export type StoredPrior = Omit<Prior, 'kernel'> & { kernel: KernelSpec };

export function storeKernel({ spec }: Kernel): KernelSpec {
  if (spec) return spec;
  throw new InputError(
    'snapshot: a custom kernel is code and cannot be stored; use matern(), rbf() or independentKernel()',
  );
}

export function storePrior(prior: Prior | undefined): StoredPrior | undefined {
  return prior && { kernel: storeKernel(prior.kernel), noise: prior.noise, mean: prior.mean };
}

export function restorePrior(stored: StoredPrior | undefined): Prior | undefined {
  return stored && { ...stored, kernel: kernelFromSpec(stored.kernel) };
}
