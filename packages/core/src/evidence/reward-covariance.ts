import type { Point } from '../spaces/space.js';

/** An observation as the likelihood sees it. */
export interface Sample {
  /** In units of each axis's width. */
  readonly point: Point;
  readonly value: number;
}

/** The prior standard deviation of the constant offset, for values of unit spread. */
export const OFFSET_SD: number = 2;

/** A Matérn 5/2 function, or unrelated arms. Its parameters are logarithms, at the indices in {@link AT}. */
export interface Structure {
  readonly dimension: number;
  readonly geometry: 'smooth' | 'independent';
}

/** After these comes one more for each axis: its lengthscale ÷ the common one. */
export const AT = { lasting: 0, noise: 1, length: 2, axes: 3 } as const;

export function freeParameters({ dimension, geometry }: Structure): number[] {
  const count = geometry === 'independent' ? AT.length : AT.axes + (dimension > 1 ? dimension : 0);
  return Array.from({ length: count }, (_, index) => index);
}

export function lengthscales(logs: readonly number[]): number[] {
  return logs.slice(AT.axes).map((ratio) => Math.exp(logs[AT.length] + ratio));
}
