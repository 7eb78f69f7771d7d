import type { Region, RegionSpace } from '#agents';
import {
  LIMITS,
  PointIndex,
  box,
  createRandom,
  grid,
  independentArms,
  spreadWithMargin,
  type Point,
  type Random,
  type Space,
} from '#core';
import { snapped, transferred, walked } from './narrow.js';
import type { Scale } from './scale.js';

/** Up to this many combinations are listed in full. */
const MOST_LISTED = 50_000;
/** Of more, this many that are allowed are looked for, in at most this many tries. With fewer than the least, the region is narrow. */
const SEARCH = { wanted: 1024, tries: 100_000, least: 64 };
/** Settings with up to this many values each make a table, whose combinations may each have a merit of their own. */
const MOST_IN_TABLE = 64;
/** The neighbours of the best candidate that are weighed at each choice, for each setting. */
const NEIGHBOURS = 4;
/** In a region that holds less than this share of so many random points, a move of one setting alone seldom stays inside. */
const [NARROW, PROBES] = [0.1, 200];
const MARGIN = 0.04;

const placed = (scale: Scale, rank: number): number => scale.place(scale.ranked(rank)) as number;

function shuffled(points: Point[], random: Random): Point[] {
  for (let i = points.length - 1; i > 0; i--) {
    const other = random.integer(i + 1);
    [points[i], points[other]] = [points[other], points[i]];
  }
  return points;
}

export const combinationsOf = (scales: readonly Scale[]): Point[] =>
  scales.reduce<Point[]>(
    (heads, scale) =>
      heads.flatMap((head) => Array.from({ length: scale.count }, (_, rank) => [...head, placed(scale, rank)])),
    [[]],
  );

/** Allowed points, in an order whose every beginning is spread over the space. */
function allowedPoints(
  scales: readonly Scale[],
  space: Space,
  isAllowed: (point: Point) => boolean,
  listed: boolean,
): Point[] {
  const random = createRandom(0, 'combinations');
  if (listed) return shuffled(combinationsOf(scales).filter(isAllowed), random);
  const even = spreadWithMargin(space, SEARCH.wanted, MARGIN);
  const found = new PointIndex((scales.length > 1 ? even : shuffled(even, random)).filter(isAllowed));
  for (let tries = 0; tries < SEARCH.tries && found.points.length < SEARCH.wanted / 2; tries++) {
    const point = space.sample(random);
    if (isAllowed(point)) found.add(point);
  }
  // So few would leave the region all but unknown.
  return found.points.length < SEARCH.least
    ? walked(scales, isAllowed, found.points, SEARCH.wanted / 2, random)
    : found.points;
}

/** The space without regard to what is allowed. One setting gets the very space that `auto` would have had. */
function plainSpace(scales: readonly Scale[]): Space {
  const [low, high] = [scales.map((scale) => scale.low), scales.map((scale) => scale.high)];
  const [{ count, ordered, isRanked }] = scales;
  if (scales.length === 1 && isRanked && count <= LIMITS.arms)
    return ordered ? grid({ low, high, points: count }) : independentArms(count);
  const whole = box({ low, high });
  // Each end of a counted setting gets as much room as the values within.
  const widened = (point: Point): Point =>
    point.map((at, axis) =>
      scales[axis].isRanked && high[axis] > 0 ? (at * (high[axis] + 1)) / high[axis] - 0.5 : at,
    );
  return {
    ...whole,
    nearest: (point) => snapped(scales, point),
    sample: (random) => snapped(scales, widened(whole.sample(random))),
  };
}

function neighbourOf(scales: readonly Scale[], centre: Point, reach: readonly number[], random: Random): Point {
  const share = 0.03 ** random() / Math.sqrt(centre.length);
  // A counted setting would seldom move by so little, so one or two of them jump.
  const jumping = [random.integer(centre.length), random() < 0.5 ? random.integer(centre.length) : -1];
  const moved = scales.map(({ count, ordered, isRanked }, axis) => {
    if (!isRanked || !jumping.includes(axis))
      return centre[axis] + (ordered ? share * reach[axis] * random.normal() : 0);
    return !ordered || random() < 0.5 ? random.integer(count) : centre[axis] + Math.sign(random() - 0.5);
  });
  return snapped(scales, moved);
}

/** The space that the model sees. Undefined if no point that is allowed can be found. */
export function spaceOf(scales: readonly Scale[], allowed?: (point: Point) => boolean): RegionSpace | undefined {
  const plain = plainSpace(scales);
  const size = scales.reduce((product, { count }) => product * count, 1);
  const isAllowed = allowed ?? ((): boolean => true);
  const isAskable = (point: Point): boolean =>
    scales.every((scale, axis) => scale.place(scale.nearest(point[axis])) === point[axis]);
  const isPlain = scales.length === 1 && !allowed;
  const points = isPlain
    ? []
    : allowedPoints(scales, plain, isAllowed, size <= (scales.length === 1 ? 2 * MOST_LISTED : MOST_LISTED));
  if (!isPlain && points.length === 0) return undefined;
  const isTable = scales.length > 1 && scales.every(({ count }) => count <= MOST_IN_TABLE);
  const probe = createRandom(0, 'width');
  const isNarrow =
    !isPlain &&
    allowed !== undefined &&
    Array.from({ length: PROBES }, () => plain.sample(probe)).filter(allowed).length < NARROW * PROBES;
  function exchanges(centre: Point): Point[] {
    const random = createRandom(centre.join(), 'exchanges');
    return new PointIndex(
      Array.from({ length: 8 * scales.length }, () => transferred(scales, centre, random)),
    ).points.filter(isAllowed);
  }
  const region: Region = {
    unordered: scales.flatMap(({ ordered }, axis) => (ordered ? [] : axis)),
    isTable,
    permits: (point) => isAskable(point) && isAllowed(point),
    cover: (count) => (isPlain ? spreadWithMargin(plain, count, MARGIN) : points.slice(0, count)),
    variants: (centre) =>
      scales
        .flatMap((scale, axis) =>
          Array.from({ length: scale.count }, (_, rank): Point => centre.with(axis, placed(scale, rank))),
        )
        .filter(isAllowed)
        .concat(isNarrow ? exchanges(centre) : []),
    neighbours: (centre, reach, random) =>
      Array.from({ length: scales.length === 1 ? 2 : NEIGHBOURS * Math.min(scales.length, 8) }, () =>
        isNarrow && random() < 0.6 ? transferred(scales, centre, random) : neighbourOf(scales, centre, reach, random),
      ),
  };
  const sample = isPlain ? plain.sample : (random: () => number): Point => points[Math.floor(random() * points.length)];
  return { ...plain, sample, region };
}
