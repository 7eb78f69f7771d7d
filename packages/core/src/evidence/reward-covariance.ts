import { matern52 } from '../kernels/matern-shape.js';
import { samePoint, type Point } from '../spaces/space.js';

/** An observation as the likelihood sees it. Samples are in order of epoch. */
export interface Sample {
  /** In units of each axis's width. */
  readonly point: Point;
  readonly value: number;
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
   * `rough`: a smooth function, and some share of fine Matérn 1/2 detail;
   * `table`: a smooth function, and some share of {@link tableCorrelation}.
   */
  readonly geometry: 'smooth' | 'independent' | 'mixed' | 'rough' | 'table';
  /** The axes that the function depends on. Default: all. */
  readonly axes?: readonly number[];
  /** The axes whose values are names. Any two of those lie {@link NAMES_APART} from each other. */
  readonly unordered?: readonly number[];
}

/** After these comes one more for each axis: its lengthscale ÷ the common one. */
export const AT = {
  lasting: 0,
  noise: 1,
  length: 2,
  ownOdds: 3,
  axes: 4,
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
  const { dimension, geometry } = structure;
  const free: number[] = [AT.lasting, AT.noise];
  if (geometry !== 'independent') free.push(AT.length);
  if (geometry !== 'independent' && geometry !== 'smooth') free.push(AT.ownOdds);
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

/**
 * The shares of a table's variance: the settings together, each value alone, and a combination's own. The second is
 * large, since even neighbouring values of a program's setting can differ sharply.
 */
const TABLE_SHARES = { together: 0.435, alone: 0.56, own: 0.005 };
/** The decay of the joint part's correlation over an axis's width, or between two names. */
const TABLE_DECAY = 0.55;

/** A broad kernel with no parameters, since a search of a table ends long before its few points could show any. */
export function tableCorrelation(structure: Structure, widths: readonly number[]): (a: Point, b: Point) => number {
  const fixed = fixedGaps(structure);
  const { together, alone, own } = TABLE_SHARES;
  return (a, b) => {
    let distance = 0;
    let equal = 0;
    for (let axis = 0; axis < a.length; axis++) {
      if (a[axis] === b[axis]) equal++;
      else distance += fixed[axis] > 0 ? 1 : Math.abs(a[axis] - b[axis]) / widths[axis];
    }
    return together * Math.exp(-TABLE_DECAY * distance) + (alone * equal) / a.length + (equal === a.length ? own : 0);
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
  if (structure.geometry === 'table') {
    const table = tableCorrelation(structure, widths);
    return (a, b) => (1 - own) * matern52(Math.sqrt(squared(a, b))) + own * table(a, b);
  }
  const rough = structure.geometry === 'rough';
  return (a, b) => {
    const distance = Math.sqrt(squared(a, b));
    const detail = rough ? Math.exp(-FINENESS * distance) : Number(distance === 0 && samePoint(a, b));
    return (1 - own) * matern52(distance) + own * detail;
  };
}
