import { refuseUnknown } from '../input/options.js';
import { clamp, corners, isPoint, requirePoint, sameAsFloat32, type BoxSpace, type Point } from './space.js';

/** The arguments of {@link box}. */
export interface BoxOptions {
  /** The smallest value on each axis. */
  readonly low: Point;
  /** The largest value on each axis. */
  readonly high: Point;
}

/** Every point between two corners, in up to 64 dimensions. */
export function box(options: BoxOptions): BoxSpace {
  const bounds = corners('box', options?.low, options?.high);
  // A space may be spread into the options.
  if (!('contains' in options)) refuseUnknown('box', options, ['low', 'high']);
  const { dimension } = bounds;
  // Frozen arrays hold their numbers boxed, which is slow to read.
  const low = [...bounds.low];
  const high = [...bounds.high];
  // A face may have moved outwards a little on its way through a 32-bit float.
  const isWithin = (value: number, axis: number): boolean => {
    const inside = clamp(value, low[axis], high[axis]);
    return (
      inside === value || (sameAsFloat32(value, inside) && Math.abs(value - inside) < 1e-3 * (high[axis] - low[axis]))
    );
  };
  return Object.freeze({
    kind: 'box',
    ...bounds,
    contains: (point: unknown): boolean => isPoint(point, dimension) && point.every(isWithin),
    sample: (random: () => number): Point => low.map((start, axis) => start + random() * (high[axis] - start)),
    nearest(point: Point): Point {
      requirePoint('space.nearest', 'point', point, dimension);
      return point.map((value, axis) => clamp(value, low[axis], high[axis]));
    },
  });
}
