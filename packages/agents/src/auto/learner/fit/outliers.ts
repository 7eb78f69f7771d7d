// An outlier is set aside. But rare large rewards are part of the mean, so outliers that lean one way are taken back.
import { medianOf, samePoint, sumOf } from '#core';
import { countOf, isOutlier, ordinary, pointsOf, withEvent, type Pool } from '../history/pool.js';

/** Outliers lean one way if their sum is this many standard errors: two alike make √2. One that is `lone` times the next is left out. */
const LEANING = { errors: 1.35, lone: 5 };
/** A lone windfall is believed at a point with less than this share of the rewards, which a glitch would seldom hit, up to so many ranges. */
const WINDFALL = { share: 0.25, ranges: 1e4 };
/** Rewards up to this many times as far out are then of a known kind. */
const REACH = 3;
/** A gap this many times the range of the rewards on one side of it sets those on the other apart. */
const GULF = 1000;

const rangeOf = (pools: readonly Pool[]): number =>
  Math.max(...pools.map(({ most }) => most)) - Math.min(...pools.map(({ least }) => least));

/** The outliers that belong to the mean. */
function believed(pools: readonly Pool[], usual: readonly Pool[], centre: number): Pool[] {
  const ownOf = ({ point }: Pool): Pool[] => usual.filter((pool) => samePoint(pool.point, point));
  const gaps = new Map(pools.filter(isOutlier).map((pool) => [pool, pool.mean - (ownOf(pool).at(-1)?.mean ?? centre)]));
  const [odd, range] = [[...gaps].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])), rangeOf(usual)];
  const isSeldom = (pool: Pool): boolean => countOf(ownOf(pool)) < WINDFALL.share * countOf(usual);
  if (odd.every(([pool, gap]) => gap > range && gap < WINDFALL.ranges * range && isSeldom(pool)))
    return [...gaps.keys()];
  const alike = odd.slice(Number(odd.length > 1 && Math.abs(odd[0][1]) > LEANING.lone * Math.abs(odd[1][1])));
  const lean = sumOf(alike, ([, gap]) => gap) / Math.hypot(...alike.map(([, gap]) => gap));
  return Math.abs(lean) > LEANING.errors ? alike.flatMap(([pool, gap]) => (gap * lean > 0 ? pool : [])) : [];
}

/** @param known - The tails that were known before. They lapse once the history has nothing like them. */
export function takenBack(pools: readonly Pool[], known: readonly number[]): { pools: Pool[]; tails: number[] } {
  const usual = ordinary(pools);
  const centre = medianOf(usual.map(({ mean }) => mean));
  const back = believed(pools, usual, centre);
  const recurs = (end: number): boolean =>
    usual.some(({ least, most }) => ((end < centre ? least : most) - centre) / (end - centre) > 1 / REACH ** 2);
  const ends = [...known.filter(recurs), ...back.map(({ mean }) => centre + REACH * (mean - centre))];
  const tails = ends.length > 0 ? [Math.min(centre, ...ends), Math.max(centre, ...ends)] : [];
  return { pools: pools.map((pool) => (back.includes(pool) ? withEvent(pool) : pool)), tails };
}

/** Before there is a model to trust: the rewards beyond a gulf. One alone above it is a glitch, and those below it are penalties. */
export function beyondGulf(pools: readonly Pool[]): { glitch?: Pool; penalties: Pool[] } {
  const sorted = pools.toSorted((a, b) => b.mean - a.mean);
  const isGulfAt = (i: number, side: readonly Pool[]): boolean =>
    new Set(side.map(({ mean }) => mean)).size >= 3 && sorted[i - 1].least - sorted[i].most > GULF * rangeOf(side);
  if (isGulfAt(1, sorted.slice(1))) return { glitch: sorted[0], penalties: [] };
  // Rewards at one point may be close for want of noise.
  const first = sorted.findIndex((_, i) => isGulfAt(i, sorted.slice(0, i)) && pointsOf(sorted.slice(0, i)).length > 1);
  return { penalties: first < 0 ? [] : sorted.slice(first) };
}
