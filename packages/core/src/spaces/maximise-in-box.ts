import { squaredDistance, type BoxSpace, type Point } from './space.js';
import { spreadWithMargin, toUnitCube, widthsOf } from './spread.js';

export interface Peak {
  point: Point;
  value: number;
}

/** Moves along each axis in turn, with a stride that grows on success and shrinks on failure. */
function climb(space: BoxSpace, meanAt: (point: Point) => number, start: Peak, widest: number, finest: number): Peak {
  const widths = widthsOf(space);
  const strides = widths.map(() => widest);
  let peak = start;
  for (let sweep = 0; sweep < 400 && strides.some((stride) => Math.abs(stride) > finest); sweep++) {
    strides.forEach((stride, axis) => {
      const point = space.nearest(peak.point.with(axis, peak.point[axis] + stride * widths[axis]));
      const value = point[axis] === peak.point[axis] ? peak.value : meanAt(point);
      strides[axis] = value > peak.value ? Math.min(Math.abs(2 * stride), widest) * Math.sign(stride) : -0.55 * stride;
      if (value > peak.value) peak = { point, value };
    });
  }
  return peak;
}

/** How hard to search: the number of climbs, and the stride at which the last one ends, as a share of an axis. */
interface Effort {
  readonly starts: number;
  readonly finest: number;
}

/** Climbs from the best scanned points that lie apart, and polishes the winner. */
export function climbFrom(
  space: BoxSpace,
  meanAt: (point: Point) => number,
  scanned: readonly Peak[],
  effort: Effort,
): Peak {
  const spacing = Math.min(scanned.length ** (-1 / space.dimension), 0.25);
  const toUnit = toUnitCube(space);
  const byValue = (a: Peak, b: Peak): number => b.value - a.value;
  const starts: Peak[] = [];
  for (const peak of scanned.toSorted(byValue)) {
    const apart = starts.every(
      ({ point }) => squaredDistance(toUnit(point), toUnit(peak.point)) > (1.5 * spacing) ** 2,
    );
    if (apart && starts.push(peak) === effort.starts) break;
  }
  const [best] = starts.map((start) => climb(space, meanAt, start, spacing, 0.02 * spacing)).sort(byValue);
  return climb(space, meanAt, best, 0.1 * spacing, effort.finest);
}

/** Scans a box, faces included, and climbs to the last digits. */
export function maximiseInBox(space: BoxSpace, meanAt: (point: Point) => number): Peak {
  const points = spreadWithMargin(space, Math.min(400 * space.dimension, 4000), 0.1);
  return climbFrom(
    space,
    meanAt,
    points.map((point) => ({ point, value: meanAt(point) })),
    { starts: 12, finest: 1e-8 },
  );
}
