import { box } from './box.js';
import { finite, independentArms } from './finite.js';
import { grid } from './grid.js';
import type { Point, Space } from './space.js';
import { allArms } from './spread.js';

/** A space as plain data, as snapshots store it. */
export type SpaceSpec =
  | { kind: 'grid'; low: Point; high: Point; points: readonly number[] }
  | { kind: 'box'; low: Point; high: Point }
  | { kind: 'finite'; points: Point[] }
  | { kind: 'independent'; count: number };

export function specOfSpace(space: Space): SpaceSpec {
  const { low, high } = space;
  if (space.kind === 'grid') return { kind: 'grid', low, high, points: space.shape };
  if (space.kind === 'box') return { kind: 'box', low, high };
  return space.independent ? { kind: 'independent', count: space.size } : { kind: 'finite', points: allArms(space) };
}

export function spaceFromSpec(spec: SpaceSpec): Space {
  if (spec.kind === 'grid') return grid({ low: spec.low, high: spec.high, points: spec.points });
  if (spec.kind === 'box') return box({ low: spec.low, high: spec.high });
  return spec.kind === 'finite' ? finite(spec.points) : independentArms(spec.count);
}
