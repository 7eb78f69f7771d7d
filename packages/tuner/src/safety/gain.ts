// The tuned asks against the holdout, as a confidence sequence.
import { radiusOf } from './moments.js';
import { capped } from './strays.js';
import { filledWith, scatterOf, summed, type Tally } from './tally.js';
import { totalOf, type Group, type Period, type Trial } from './trial.js';

/** The mean value of the tuned asks, minus what the baseline would have given them. */
export interface Gain {
  /** From the values that came in time, in their own units and sign. It is 0 until both groups have one. */
  readonly mean: number;
  /**
   * The lower end of its 95% interval, which holds however often it is looked at. It allows for values that were late
   * or never came. It is infinite while there is too little to go on.
   */
  readonly low: number;
  /** Its upper end. */
  readonly high: number;
}

/** A gain, and the same under simpler readings of the record. */
export interface Readings {
  readonly gain: Gain;
  /** Of the values that came in time alone, and of those with the late ones. */
  readonly inTime: Gain;
  readonly withLate: Gain;
  /** The asks with no value. */
  readonly missing: number;
  readonly holdout: { readonly told: number; readonly mean: number | undefined };
}

const ALPHA = 0.05;
/** The values of the smaller group that make the sequence's scale, and that an interval needs. */
const VALUES = { scale: 50, least: 20 };
/** The holdout counts as at most this many times what its shares promise, since its heaviest values may be yet to come. */
const MOST_LUCK = 1.25;

function gainBetween(tuned: Tally, holdout: Tally, { odds, heaviest }: Period): Gain {
  if (tuned.count === 0 || holdout.count === 0) return { mean: 0, low: -Infinity, high: Infinity };
  const [a, b] = [scatterOf(tuned), scatterOf(holdout)];
  const [mean, size] = [a.mean - b.mean, Math.min(b.size, (MOST_LUCK * tuned.count ** 2) / odds)];
  const count = Math.min(a.size, size);
  const squares = a.size * a.variance + size * b.variance;
  if (Math.round(count) < VALUES.least || squares === 0) return { mean, low: -Infinity, high: Infinity };
  const variance = a.variance / (a.size - 1) + b.variance / (size - 1);
  const z = radiusOf(count, VALUES.scale, ALPHA) / Math.sqrt(count);
  // Skewed values have a greater variance where their mean is greater, by their third moment over their second. As in
  // Wilson's interval, each end solves d² = z² · (the variance at d). The near end gives up half of what that would allow.
  const slope = ((a.size * a.skew + size * b.skew) / squares) * (heaviest / holdout.weight - 1 / a.size);
  const shift = (z * z * Math.abs(slope)) / 2;
  const plain = z * Math.sqrt(variance);
  const far = Math.hypot(shift, plain) + shift;
  const near = (plain + far - 2 * shift) / 2;
  return slope > 0 ? { mean, low: mean - far, high: mean + near } : { mean, low: mean - near, high: mean + far };
}

/** @param range - The least and the greatest value ever told. A missing one may have been any ordinary value between. */
export function readingsOf(trial: Trial, range: { least: number; most: number }, firstDay?: number): Readings {
  const { total, origin } = totalOf(trial, firstDay);
  const { tuned, holdout } = total;
  const [least, most] = [range.least, range.most].map((value) => capped(trial.extremes, value) - origin);
  const inTime = ({ known }: Group): Tally => known;
  const withLate = ({ known, late }: Group): Tally => summed(known, late);
  const gainIf = (read: (group: Group) => Tally, ofTuned: number, ofHoldout: number): Gain =>
    gainBetween(
      summed(read(tuned), filledWith(tuned.missing, ofTuned)),
      summed(read(holdout), filledWith(holdout.missing, ofHoldout)),
      total,
    );
  const [plain, whole] = [inTime, withLate].map((read) => gainBetween(read(tuned), read(holdout), total));
  const cases = [inTime, withLate].flatMap((read) => [gainIf(read, least, most), gainIf(read, most, least)]);
  const doubt = total.unplaced / Math.max(tuned.known.count, 1);
  const [lows, highs] = [[plain, ...cases].map(({ low }) => low), [plain, ...cases].map(({ high }) => high)];
  const told = holdout.known.count;
  return {
    gain: { mean: plain.mean, low: Math.min(...lows) - doubt, high: Math.max(...highs) + doubt },
    inTime: plain,
    withLate: whole,
    missing: tuned.missing.count + holdout.missing.count,
    holdout: { told, mean: told > 0 ? origin + scatterOf(holdout.known).mean : undefined },
  };
}
