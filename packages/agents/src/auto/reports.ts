import { clamp, type Prediction } from '#core';
import { arePiled, sumOf, type Pool } from './data/pool.js';
import { presentSegment } from './model/hypothesis.js';
import { isSameFunction, type Segment } from './model/segments.js';
import type { Tracker } from './model/tracker.js';

export interface Change extends Segment {
  /** False if it is part of a glide, which the steady model can only follow in small steps. */
  readonly abrupt: boolean;
}

/** What decides whether the steady model's next change is worth a report. */
export interface Reports {
  /** Changes up to this time have been dealt with, and the last of them led to this function. */
  until: number;
  last: Segment | null;
  /** The times of the last jump anywhere, and of the last at a point whose rewards were well known. */
  jumpedAt: number;
  jumpedWhereKnownAt: number;
  /** By how many the recent glides outnumber the abrupt changes. */
  glides: number;
}

export const noReports = (until: number): Reports => ({
  until,
  last: null,
  jumpedAt: -1,
  jumpedWhereKnownAt: -1,
  glides: 0,
});

/** A jump misses the drifting model's forecast by this many of its standard deviations, and by this share of the signal's. */
const JUMP = { deviations: 4, share: 0.15 };
/** A point is well known from this many rewards among the last few pools. */
const KNOWN = { rewards: 3, pools: 8, correlation: 0.99 };
/** The share of belief at which a change is sure. */
const SURE = 0.995;
/** The rewards that must bear a change out. Away from known points, or in loud noise, a long tail could pass for one. */
const BORNE_OUT = { known: 2, elsewhere: 16 };
/** For this many steps, or more in loud noise, the hypotheses go on moving a change's time. That is no new change. */
const SETTLING = 4;
const MOST_GLIDES = 3;
/** So few rewards have not shown the noise's tails, and a change among them is followed but not reported. */
const UNMEASURED = 48;
/** The same holds until rare rewards, such as sales, have come about this many times. Their kurtosis is 1/p. */
const FEW_EVENTS = 100;

/**
 * Notes whether the newest pool of a history is a jump: far from the rewards that its point has just had, or if it
 * has had few, far from the drifting model's forecast.
 */
export function noteJump(reports: Reports, steady: Tracker, history: readonly Pool[], drifting: Prediction): void {
  const pool = history[history.length - 1];
  const { model } = steady;
  const near = history
    .slice(-KNOWN.pools - 1, -1)
    .filter(({ point }) => model.correlation(point, pool.point) > KNOWN.correlation);
  const known = sumOf(near, ({ count }) => count);
  const isJump = (mean: number, variance: number): boolean =>
    Math.abs(pool.mean - mean) > Math.max(JUMP.deviations * Math.sqrt(variance), JUMP.share * steady.signalSpread);
  if (isJump(drifting.mean, drifting.variance)) reports.jumpedAt = pool.time;
  if (known < KNOWN.rewards) return;
  const mean = sumOf(near, (one) => one.count * one.mean) / known;
  if (isJump(mean, model.rewardNoise(pool.point, mean) * (1 / pool.count + 1 / known)))
    reports.jumpedWhereKnownAt = pool.time;
}

/** The change that has just become sure, if one has: nearly all hypotheses have it, and later rewards bear it out. */
export function sureChange(
  reports: Reports,
  steady: Tracker,
  history: readonly Pool[],
  now: number,
): Change | undefined {
  const change = presentSegment(steady.leader);
  if (change.start <= reports.until || isSameFunction(change, reports.last ?? steady.leader.segments[0]))
    return undefined;
  const [jumped, plainly] = [reports.jumpedAt, reports.jumpedWhereKnownAt].map((time) => time >= change.start - 2);
  if (now - change.start < (plainly && !steady.isLoud ? BORNE_OUT.known : BORNE_OUT.elsewhere)) return undefined;
  if (sumOf(steady.hypotheses, (one) => (presentSegment(one).start > reports.until ? one.weight : 0)) < SURE)
    return undefined;
  const isEarly =
    steady.age - (now - change.start) < UNMEASURED ||
    (steady.isLoud && steady.age < FEW_EVENTS * (steady.kurtosis - 3) && arePiled(history));
  const abrupt =
    !isEarly && (plainly || (jumped && reports.glides === 0) || (steady.isLoud && change.kind !== 'shift'));

  reports.until = now - 1 + Math.floor(SETTLING * (1 + steady.noiseRatio));
  reports.last = change;
  if (!isEarly) reports.glides = clamp(reports.glides + (abrupt ? -1 : 1), 0, MOST_GLIDES);
  return { ...change, abrupt };
}
