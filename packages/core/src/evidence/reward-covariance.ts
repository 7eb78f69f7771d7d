import { zeros } from '../linear/zeros.js';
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

/** An epoch gap beyond which two functions count as unrelated. */
export const UNRELATED: number = 20;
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
const FINENESS = 12;

/** In widths of an axis: about the distance between two random numbers on an ordered one. */
export const NAMES_APART: number = 0.4;

/** For each axis, the gap between two different values in widths, or 0 where that depends on the values. */
function fixedGaps({ dimension, unordered }: Structure): Float64Array {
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

/** k(x, x′) of {@link rewardCovariance}, for points of a space whose axes have these widths. */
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

/**
 * Returns a function that gives the covariance of sample i with each j ≤ i in turn, from j = i downwards,
 * and writes its derivative by each parameter into `slopes`:
 *
 *   offset² + e^−|Δepoch| · k(x, x′) · (lasting² + moving² · e^−movingRate·|Δt|) + shared² · e^−sharedRate·|Δt| + noise² · δ
 */
export function rewardCovariance(
  structure: Structure,
  logs: readonly number[],
  samples: readonly Sample[],
  slopes: Float64Array,
): (i: number, j: number) => number {
  const { geometry, drifts } = structure;
  const axes = Int32Array.from(axesOf(structure));
  const variance = (index: number): number => Math.exp(2 * logs[index]);
  const [lasting, noise] = [variance(AT.lasting), variance(AT.noise)];
  const [moving, shared] = drifts ? [variance(AT.moving), variance(AT.shared)] : [0, 0];
  const [movingRate, sharedRate] = [Math.exp(logs[AT.movingRate]), Math.exp(logs[AT.sharedRate])];
  const rates = lengthscales(logs).map((length) => 1 / length);
  const own = ownShare(structure, logs);
  const [movingDecay, sharedDecay, epochDecay] = [0, 1, 2].map(() => zeros(samples.length));
  for (let j = 0; j + 1 < samples.length; j++) {
    const [lag, epochs] = [samples[j + 1].time - samples[j].time, samples[j + 1].epoch - samples[j].epoch];
    epochDecay[j] = epochs === 0 ? 1 : Math.exp(-epochs);
    if (!drifts) continue;
    movingDecay[j] = Math.exp(-movingRate * lag);
    sharedDecay[j] = Math.exp(-sharedRate * lag);
  }
  const fixed = fixedGaps(structure);
  const running = new Float64Array(3);

  return (i, j) => {
    const a = samples[i];
    const b = samples[j];
    const lag = a.time - b.time;
    const movingPart = (running[0] = i === j ? moving : running[0] * movingDecay[j]);
    const sharedPart = (running[1] = i === j ? shared : running[1] * sharedDecay[j]);
    const kept = (running[2] = i === j ? 1 : running[2] * epochDecay[j]);
    const amplitude = kept * (lasting + movingPart);
    let detail = own > 0 && samePoint(a.point, b.point) ? 1 : 0;
    let smooth = 0;
    let square = 0;
    let pull = 0;
    for (let k = 0; k < axes.length; k++) {
      const axis = axes[k];
      const apart = a.point[axis] - b.point[axis];
      const gap = (fixed[axis] > 0 && apart !== 0 ? fixed[axis] : apart) * rates[axis];
      square += slopes[AT.axes + axis] = gap * gap;
    }
    if (geometry !== 'independent' && a.epoch - b.epoch < UNRELATED) {
      const r = Math.sqrt(5 * square);
      smooth = matern52(Math.sqrt(square));
      pull = (amplitude * (1 - own) * smooth * 5 * (1 + r)) / (3 + 3 * r + r * r);
      if (geometry === 'rough') {
        const distance = Math.sqrt(square);
        detail = Math.exp(-FINENESS * distance);
        if (distance > 0) pull += (amplitude * own * detail * FINENESS) / distance;
      }
    }
    const correlation = (1 - own) * smooth + own * detail;
    const ownNoise = i === j ? noise * (a.noise ?? 1) : 0;
    for (let k = 0; k < axes.length; k++) slopes[AT.axes + axes[k]] *= pull;
    slopes[AT.lasting] = 2 * kept * lasting * correlation;
    slopes[AT.noise] = 2 * ownNoise;
    slopes[AT.length] = pull * square;
    slopes[AT.ownOdds] = amplitude * (detail - smooth) * own * (1 - own);
    slopes[AT.moving] = 2 * kept * movingPart * correlation;
    slopes[AT.movingRate] = -movingRate * lag * kept * movingPart * correlation;
    slopes[AT.shared] = 2 * sharedPart;
    slopes[AT.sharedRate] = -sharedRate * lag * sharedPart;
    return OFFSET_SD ** 2 + amplitude * correlation + sharedPart + ownNoise;
  };
}
