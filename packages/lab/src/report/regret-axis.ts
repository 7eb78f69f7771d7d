import type * as Plot from '@observablehq/plot';
import { tickFormat, type Look } from '#pages/plot';

export interface RegretAxis {
  readonly isLog: boolean;
  readonly scale: Plot.ScaleOptions;
  /** Raises a value to the foot of the axis, since a logarithmic one cannot show 0. */
  lift(value: number): number;
}

export const LINEAR: RegretAxis = { isLog: false, scale: { tickFormat, ticks: 6, zero: true }, lift: (value) => value };

/** The worst agent flattens the rest once it has this many times the regret of the middle one. */
const FLATTENING = 8;
/** How far below the best final regret a logarithmic axis reaches. */
const DEPTH = 10;

/** Round values on a logarithmic axis: more in each power of ten when there are few of those. */
export function logTicks(low: number, high: number): number[] {
  const decades = Math.log10(high / low);
  const steps = decades > 3 ? [1] : decades > 1 ? [1, 2, 5] : decades > 0.4 ? [1, 1.5, 2, 3, 5, 7] : undefined;
  if (!steps) return [low, Math.sqrt(low * high), high].map((value) => Number(value.toPrecision(3)));
  const first = Math.floor(Math.log10(low));
  const stride = Math.ceil(decades / 8);
  return Array.from({ length: Math.ceil(decades / stride) + 2 }, (_, i) => 10 ** (first + i * stride))
    .flatMap((power) => steps.map((step) => step * power))
    .filter((tick) => tick >= low && tick <= high);
}

export function logAxis(low: number, high: number): RegretAxis {
  const scale: Plot.ScaleOptions = { type: 'log', domain: [low, high], ticks: logTicks(low, high), tickFormat };
  return { isLog: true, scale, lift: (value) => Math.max(value, low) };
}

/**
 * @param means - Each agent's mean final regret.
 * @param top - The highest value drawn.
 */
export function regretAxis(choice: Look['axis'], means: readonly number[], top: number): RegretAxis {
  const sorted = means.filter((mean) => mean > 1e-9 * top).sort((a, b) => a - b);
  if (sorted.length === 0) return LINEAR;
  const flattened = sorted[sorted.length - 1] > FLATTENING * sorted[(sorted.length - 1) >> 1];
  return choice === 'log' || (choice === 'auto' && flattened) ? logAxis(sorted[0] / DEPTH, top) : LINEAR;
}
