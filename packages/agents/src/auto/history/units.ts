import { samePoint, type Point } from '#core';

/** Watches the noise for a change of scale, such as that from nanoseconds to milliseconds. */
export interface ScaleWatch {
  point: Point | null;
  reward: number;
  /** The repeats in a row that lay far too far apart, or as a negative number, far too close. */
  run: number;
  /** A running median of the gaps between repeats. Under long tails it lies far below the standard deviation. */
  usualGap: number;
}

/** A repeat is out of scale beyond these shares of the noise's standard deviation. Chance puts 1 in 35 below the first. */
const OUT_OF_SCALE = { close: 0.05, far: 10 };
const RUN = 6;
/** The factor by which the running median moves towards each gap. */
const MEDIAN_STEP = 1.1;

export const newUnits = (): ScaleWatch => ({ point: null, reward: 0, run: 0, usualGap: 0 });

/**
 * Notes a reward, and returns whether the rewards have just proved to be in other units.
 *
 * @param deviations - What the noise's standard deviation would be by each account of it, if new units are in question.
 */
export function areNewUnits(units: ScaleWatch, point: Point, reward: number, deviations?: readonly number[]): boolean {
  const gap = units.point ? Math.abs(reward - units.reward) : 0;
  const isRepeat = units.point !== null && samePoint(units.point, point);
  const { usualGap } = units;
  units.point = point;
  units.reward = reward;
  if (gap === 0) return false;
  if (isRepeat) units.usualGap = usualGap * (gap > usualGap ? MEDIAN_STEP : 1 / MEDIAN_STEP) || gap;
  if (!deviations) return false;
  const isFar = gap > OUT_OF_SCALE.far * Math.max(...deviations);
  const side = isFar ? 1 : gap < OUT_OF_SCALE.close * Math.min(...deviations, usualGap || Infinity) ? -1 : 0;
  // Two points may well lie far apart, but not closer than the noise allows.
  if (!isRepeat && side >= 0) return false;
  units.run = side * units.run > 0 ? units.run + side : side;
  return Math.abs(units.run) >= RUN;
}
