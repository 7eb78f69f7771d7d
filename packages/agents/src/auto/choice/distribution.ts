import type { Point, Random } from '#core';
import type { Chance, Distribution } from '../advisor.js';

export const uniform = (points: readonly Point[]): Distribution =>
  points.map((action) => ({ action, exploring: false, probability: 1 / points.length }));

export function drawFrom(distribution: Distribution, random: Random): Chance {
  let [index, left] = [0, random()];
  while (index < distribution.length - 1 && (left -= distribution[index].probability) >= 0) index++;
  return distribution[index];
}
