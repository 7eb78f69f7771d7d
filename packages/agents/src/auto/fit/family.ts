import { sumOf } from '#core';
import { poolsOf, type Pool, type Round } from '../history/round.js';
import { NORMAL, type Family } from '../model/likelihood.js';
import type { PointTotal } from './blocks.js';
import type { Repeat } from './repeats.js';

/** Rewards of one sign mostly have a level that multiplies. An edge elsewhere than at 0 must earn its place. */
const PRIOR_LOG_ODDS = { zero: 2, elsewhere: -3 };
/** A few means can have one sign by chance, which takes this over their number from the odds of an edge at 0. */
const CHANCE_OF_SIGN = 16;
/** Edges are tried beyond the outermost reward, by these shares of its distance from the mean. */
const MARGINS = [0.1, 1];
/** Long tails make a variance this many times less sure than normal noise would. */
const TAIL_DOUBT = 2;
/** An edge has a mass of its own, as 0 has among sales, if this share of the pools touch it. */
const MASS = 1 / 4;

/** The log likelihood of a normal sample whose variance is unknown, from its count and its sum of squares. */
const profiled = (count: number, squares: number): number => (squares > 0 ? -(count * Math.log(squares)) / 2 : NaN);

/** The log likelihood that the noise has one dispersion, and that each block's means are normal through the link. */
function scoreOf({ low, high, power }: Family, repeats: readonly Repeat[], blocks: readonly PointTotal[][]): number {
  const isLinear = low === -Infinity && high === Infinity;
  const nearest = (mean: number): number => Math.min(mean - low, high - mean);
  // A reward on the edge was rounded to it.
  const least = isLinear
    ? 1
    : 0.01 * nearest(blocks[0].reduce((a, b) => (b.pool.count > a.pool.count ? b : a)).pool.mean);
  const distance = (mean: number): number => (isLinear ? 1 : nearest(mean) > 0 ? nearest(mean) : least);
  const freedom = sumOf(repeats, (one) => one.freedom);
  const noise =
    profiled(
      freedom,
      sumOf(repeats, ({ mean, squares }) => squares / distance(mean) ** power),
    ) - sumOf(repeats, (one) => (one.freedom * power * Math.log(distance(one.mean))) / 2);
  let [count, squares, stretch] = [0, 0, 0];
  for (const block of blocks) {
    const latents = block.map(({ pool }) => (isLinear ? pool.mean : Math.log(distance(pool.mean))));
    const total = sumOf(block, ({ crowd }) => 1 / crowd);
    const centre = sumOf(block, ({ crowd }, i) => latents[i] / crowd) / total;
    count += total;
    squares += sumOf(block, ({ crowd }, i) => (latents[i] - centre) ** 2 / crowd);
    if (!isLinear) stretch += total * centre;
  }
  return (noise || 0) / TAIL_DOUBT + (profiled(count, squares) - stretch || 0);
}

/**
 * The likeliest kind of reward. A value that keeps coming at the edge of noisy rewards has a mass of its own, which no
 * normal or gamma noise allows. Otherwise the evidence is in how the noise and the means spread with their size.
 */
export function chooseFamily(
  rounds: readonly Round[],
  repeats: readonly Repeat[],
  blocks: readonly PointTotal[][],
  isTable: boolean,
): Family & { readonly isCount: boolean } {
  const pools = poolsOf(rounds);
  const least = pools.reduce((low, pool) => Math.min(low, pool.least), Infinity);
  const most = pools.reduce((high, pool) => Math.max(high, pool.most), -Infinity);
  const totals = blocks.flat().map(({ pool }) => pool);
  const hasMassAt = (edge: number): boolean => {
    const touches = (pool: Pool): boolean => pool.least === edge || pool.most === edge;
    const isNoisy = edge === 0 || totals.some((pool) => touches(pool) && pool.least < pool.most);
    return isNoisy && sumOf(pools, (pool) => Number(touches(pool))) > Math.max(MASS * pools.length, 1);
  };
  const isEdge = (value: number): boolean => value === least || value === most;
  const isRepeatable =
    repeats.length > 2 && repeats.every(({ squares }) => squares === 0) && !(least === 0 && most === 1);
  const [massLow, massHigh] = isRepeatable ? [false, false] : [hasMassAt(least), hasMassAt(most)];
  // Sales at one price say nothing of the size of those at another.
  const isShared =
    most - least === 1 ||
    [least, most].every((edge) => totals.filter((pool) => pool.least === edge || pool.most === edge).length > 1);
  if ((massLow || massHigh) && isShared && pools.every((pool) => isEdge(pool.least) && isEdge(pool.most)))
    return { low: least, high: most, power: 1, isCount: true };
  if (massLow) return { low: least, high: Infinity, power: 1, isCount: true };
  if (massHigh) return { low: -Infinity, high: most, power: 1, isCount: true };

  const mean = sumOf(totals, (pool) => pool.mean) / totals.length;
  const [lowest, highest] = [
    Math.min(least, ...totals.map((one) => one.mean)),
    Math.max(most, ...totals.map((one) => one.mean)),
  ];
  const offers: [Family, number][] = MARGINS.flatMap((margin): [Family, number][] => [
    [{ ...NORMAL, low: lowest - margin * (mean - lowest) }, PRIOR_LOG_ODDS.elsewhere],
    [{ ...NORMAL, high: highest + margin * (highest - mean) }, PRIOR_LOG_ODDS.elsewhere],
  ]);
  const fromZero = lowest >= 0 ? { ...NORMAL, low: 0 } : highest <= 0 ? { ...NORMAL, high: 0 } : undefined;
  // A search crowds the best end of a table, which would pass for an edge there.
  if (fromZero && isTable) offers.length = 0;
  const areWhole = pools.every((pool) => Number.isInteger(pool.least) && Number.isInteger(pool.most));
  if (fromZero && areWhole) offers.push([{ ...fromZero, power: 1 }, 0]);
  if (fromZero)
    offers.push([
      fromZero,
      PRIOR_LOG_ODDS.zero - (isTable ? 0 : CHANCE_OF_SIGN) / sumOf(blocks.flat(), ({ crowd }) => 1 / crowd),
    ]);
  let [best, top] = [NORMAL, scoreOf(NORMAL, repeats, blocks)];
  for (const [family, odds] of offers) {
    // So far from its edge, a link is as good as straight.
    if (Math.min(mean - family.low, family.high - mean) > 100 * (highest - lowest)) continue;
    const score = scoreOf(family, repeats, blocks) + odds;
    if (score > top) [best, top] = [family, score];
  }
  return { ...best, isCount: false };
}
