import { matern52 } from '../kernels/matern-shape.js';
import { samePoint, type Point } from '../spaces/space.js';

/** An observation as the likelihood sees it. Samples are in order of time. */
export interface Sample {
  /** In units of each axis's width. */
  readonly point: Point;
  readonly value: number;
  readonly time: number;
  /** The functions behind two samples have correlation exp(−|the difference of their epochs|). */
  readonly epoch: number;
  /** Its noise variance ÷ the common one: 1/n for a mean of n rewards. Default 1. */
  readonly noise?: number;
}

/** The prior standard deviation of the constant offset, for values of unit spread. */
export const OFFSET_SD: number = 2;

/** Which parts a model has. Its parameters are logarithms, at the indices in {@link AT}. */
export interface Structure {
  readonly dimension: number;
  /**
   * `smooth`: a Matérn 5/2 function; `independent`: unrelated arms; `mixed`: some share of each;
   * `rough`: a smooth function, and some share of fine Matérn 1/2 detail.
   */
  readonly geometry: 'smooth' | 'independent' | 'mixed' | 'rough';
  /** The axes that the function depends on. Default: all. */
  readonly axes?: readonly number[];
  /** The axes whose values are names. Any two of those lie {@link NAMES_APART} from each other. */
  readonly unordered?: readonly number[];
  /** Whether it has a moving function and a moving level shared by all points. */
  readonly drifts: boolean;
}

/** After these comes one more for each axis: its lengthscale ÷ the common one. */
export const AT = {
  lasting: 0,
  noise: 1,
  length: 2,
  ownOdds: 3,
  moving: 4,
  movingRate: 5,
  shared: 6,
  sharedRate: 7,
  axes: 8,
} as const;

/** The smooth part's lengthscale ÷ the fine detail's. */
export const FINENESS: number = 12;

/** In widths of an axis: about the distance between two random numbers on an ordered one. */
export const NAMES_APART: number = 0.4;

/** For each axis, the gap between two different values in widths, or 0 where that depends on the values. */
export function fixedGaps({ dimension, unordered }: Structure): Float64Array {
  return Float64Array.from({ length: dimension }, (_, axis) => (unordered?.includes(axis) ? NAMES_APART : 0));
}

export function axesOf({ dimension, axes }: Structure): readonly number[] {
  return axes ?? Array.from({ length: dimension }, (_, axis) => axis);
}

export function freeParameters(structure: Structure): number[] {
  const { dimension, geometry, drifts } = structure;
  const free: number[] = [AT.lasting, AT.noise];
  if (geometry !== 'independent') free.push(AT.length);
  if (geometry === 'mixed' || geometry === 'rough') free.push(AT.ownOdds);
  if (drifts) free.push(AT.moving, AT.movingRate, AT.shared, AT.sharedRate);
  if (geometry !== 'independent' && dimension > 1) free.push(...axesOf(structure).map((axis) => AT.axes + axis));
  return free;
}

export function lengthscales(logs: readonly number[]): number[] {
  return logs.slice(AT.axes).map((ratio) => Math.exp(logs[AT.length] + ratio));
}

/** The share of a function's variance that is not smooth. */
export function ownShare({ geometry }: Structure, logs: readonly number[]): number {
  return geometry === 'independent' ? 1 : geometry === 'smooth' ? 0 : 1 / (1 + Math.exp(-logs[AT.ownOdds]));
}

/** The squared distance in lengthscales, between points of a space whose axes have these widths. */
export function squaredLengths(
  structure: Structure,
  logs: readonly number[],
  widths: readonly number[],
): (a: Point, b: Point) => number {
  const axes = Int32Array.from(axesOf(structure));
  const rates = Float64Array.from(lengthscales(logs), (length, axis) => 1 / (length * widths[axis]));
  const fixed = fixedGaps(structure).map((share, axis) => share * widths[axis]);
  return (a, b) => {
    let square = 0;
    for (let i = 0; i < axes.length; i++) {
      const axis = axes[i];
      const gap = (fixed[axis] > 0 && a[axis] !== b[axis] ? fixed[axis] : a[axis] - b[axis]) * rates[axis];
      square += gap * gap;
    }
    return square;
  };
}

/** The correlation k(x, x′) of one function's values, for points of a space whose axes have these widths. */
export function rewardCorrelation(
  structure: Structure,
  logs: readonly number[],
  widths: readonly number[],
): (a: Point, b: Point) => number {
  if (structure.geometry === 'independent') return (a, b) => Number(samePoint(a, b));
  const own = ownShare(structure, logs);
  const squared = squaredLengths(structure, logs, widths);
  const rough = structure.geometry === 'rough';
  return (a, b) => {
    const distance = Math.sqrt(squared(a, b));
    const detail = rough ? Math.exp(-FINENESS * distance) : Number(distance === 0 && samePoint(a, b));
    return (1 - own) * matern52(distance) + own * detail;
  };
}
