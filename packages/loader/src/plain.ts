// A world as JSON, for programs in other languages.
import { allArms, type Prior, type Space } from '#core';

export function plainSpace(space: Space): object {
  const { kind, low, high } = space;
  const shape = space.kind === 'grid' ? space.shape : undefined;
  return { kind, low, high, shape, points: space.kind === 'box' ? undefined : allArms(space) };
}

export function plainPrior({ kernel, noise, mean = 0 }: Prior): object {
  return { kernel: { ...kernel.spec, variance: kernel.variance }, noise, mean };
}
