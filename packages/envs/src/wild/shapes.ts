import { independentKernel, matern, meanOf, squaredDistance, type Point, type Random } from '#core';
import { chooseSampler } from '../draws/choose-sampler.js';
import type { Lattice } from './lattice.js';

export const SHAPES = ['smooth', 'rough', 'hill', 'needle', 'cliff'] as const;
export type Shape = (typeof SHAPES)[number];

export const bump = (point: Point, centre: Point, width: number): number =>
  Math.exp(-squaredDistance(point, centre) / (2 * width ** 2));

/** Every draw has the same spread, so that the noise means one thing, and no seed has equal arms. */
function standardised(values: readonly number[]): number[] {
  const mean = meanOf(values);
  const deviation = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2))) || 1;
  return values.map((value) => (value - mean) / deviation);
}

function shuffled(values: number[], random: Random): number[] {
  for (let i = values.length - 1; i > 0; i--) {
    const other = random.integer(i + 1);
    [values[i], values[other]] = [values[other], values[i]];
  }
  return values;
}

/** Draws values of mean 0 and standard deviation 1. Unrelated arms get those of a line, in a random order. */
export function shapeDrawer(
  shape: Shape,
  { places, points, areRelated }: Lattice,
  lengthscale: number,
): (random: Random) => number[] {
  const kernel = areRelated ? matern({ lengthscale, smoothness: shape === 'rough' ? 0.5 : 2.5 }) : independentKernel();
  const samplerFor = chooseSampler('wild-v0', places, kernel);
  function draw(random: Random): number[] {
    const [waves, top] = [[...samplerFor(random).draw(random)], points[random.integer(points.length)]];
    if (shape === 'hill') return points.map((point) => bump(point, top, lengthscale));
    if (shape === 'needle')
      return points.map((point, i) => 0.15 * waves[i] + bump(point, top, areRelated ? lengthscale / 4 : 1e-9));
    // As with a price: better and better, up to an edge.
    const edge = 0.3 + 0.6 * top[0];
    return shape === 'cliff' ? points.map(([x], i) => 0.1 * waves[i] + (x <= edge ? x / edge : -0.3)) : waves;
  }
  return (random) => standardised(areRelated ? draw(random) : shuffled(draw(random), random));
}
