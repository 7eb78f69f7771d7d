import type { Moments } from '#core';

export const varianceOf = ({ count, squares }: Moments): number => (count > 1 ? squares / (count - 1) : 0);

/**
 * How far a sum may ever stray, but for a chance α: Robbins's normal mixture, √((V + ρ) · ln((V + ρ)/(ρ α²))).
 *
 * @param variance - V, that of the sum so far.
 * @param scale - ρ. The bound is tightest at about ten times this variance.
 */
export function radiusOf(variance: number, scale: number, alpha: number): number {
  return scale > 0 ? Math.sqrt((variance + scale) * (Math.log1p(variance / scale) - 2 * Math.log(alpha))) : 0;
}
