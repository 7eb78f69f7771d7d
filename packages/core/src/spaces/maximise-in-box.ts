import { toUnitCube } from '../evidence/estimate-prior.js';
import { squaredDistance, type BoxSpace, type Point } from './space.js';
import { spreadWithMargin, widthsOf } from './spread.js';

interface Peak {
  point: Point;
  value: number;
}

const STARTS = 12;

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

/** Scans a box, faces included, then climbs from the best points that lie apart and polishes the winner. */
export function maximiseInBox(space: BoxSpace, meanAt: (point: Point) => number): Peak {
  const count = Math.min(400 * space.dimension, 4000);
  const spacing = Math.min(count ** (-1 / space.dimension), 0.25);
  const toUnit = toUnitCube(space);
  const byValue = (a: Peak, b: Peak): number => b.value - a.value;
  const starts: Peak[] = [];
  for (const peak of spreadWithMargin(space, count, 0.1)
    .map((point) => ({ point, value: meanAt(point) }))
    .sort(byValue)) {
    const apart = starts.every(
      ({ point }) => squaredDistance(toUnit(point), toUnit(peak.point)) > (1.5 * spacing) ** 2,
    );
    if (apart && starts.push(peak) === STARTS) break;
  }
  const [best] = starts.map((start) => climb(space, meanAt, start, spacing, 0.02 * spacing)).sort(byValue);
  return climb(space, meanAt, best, 0.1 * spacing, 1e-8);
}
