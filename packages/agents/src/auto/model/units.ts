import type { Point, Units } from '#core';
import { sumOf, type Pool } from '../data/pool.js';

/** How many of the pools lie near each, itself included. */
export function crowding(pools: readonly Pool[], squaredLengths: (a: Point, b: Point) => number): number[] {
  const crowds = pools.map(() => 1);
  for (let i = 0; i < pools.length; i++) {
    for (let j = 0; j < i; j++) {
      const root = 1 / (1 + 4 * squaredLengths(pools[i].point, pools[j].point));
      crowds[i] += root * root;
      crowds[j] += root * root;
    }
  }
  return crowds;
}

/** The variance of a reward around its own pool's mean, or 0 if no point has had two. */
export function varianceWithin(pools: readonly Pool[]): number {
  return (
    sumOf(pools, ({ squares }) => squares) /
    Math.max(
      sumOf(pools, ({ count }) => count - 1),
      1,
    )
  );
}

/**
 * The level of the first block's means, and how far means scatter within a block. A crowd of points counts as one,
 * since play gathers at the best. Sure means count for more, so the spread nears the signal's as the noise averages out.
 */
export function signalUnits(blocks: readonly (readonly Pool[])[], crowds: readonly number[][]): Units {
  const noise = varianceWithin(blocks.flat());
  const rewards = sumOf(blocks.flat(), ({ count }) => count);
  let [centre, variance] = [0, Infinity];
  for (let round = 0; round < 6; round++) {
    let [squares, freedom] = [0, 0];
    blocks.forEach((pools, b) => {
      const weights = pools.map(
        ({ count }, i) => 1 / (crowds[b][i] * (noise > 0 ? 1 + noise / count / variance : 1) ** 2),
      );
      const total = sumOf(weights, (weight) => weight);
      const origin = pools[0].mean;
      const level = origin + sumOf(pools, ({ mean }, i) => weights[i] * (mean - origin)) / total;
      squares += sumOf(pools, ({ mean }, i) => weights[i] * (mean - level) ** 2);
      freedom += total - sumOf(weights, (weight) => weight * weight) / total;
      if (b === 0) centre = level;
    });
    // Differences too small to have shown yet may still be there.
    variance = Math.max(freedom > 1e-9 ? squares / freedom : 0, (4 * noise) / rewards);
  }
  const spread = Math.sqrt(variance);
  return { centre, spread: spread > Math.max(1e-100, 1e-13 * Math.abs(centre)) ? spread : 0 };
}
