import { sumOf, type Point } from '#core';
import { largestFirst, pooledByPoint, poolsOf, type Pool, type Round } from './history/round.js';
import { presentSegment } from './model/hypothesis.js';
import { BRIEF, isSameFunction, segmentAt, type Segment } from './model/segments.js';
import type { Tracker } from './model/tracker.js';

/** Changes of the function up to this step have been dealt with, and the last of them led to this one. */
export interface Reports {
  until: number;
  last: Segment | null;
  /** The step of the last reward that lay far from those which its point had just had. */
  abruptAt?: number;
  /** Whether a fit is wanted to test the next change, whether that has passed, or the step at which to try again. */
  test?: 'wanted' | 'passed' | number;
}

/** A change of the function that has become sure. */
export interface Change {
  readonly segment: Segment;
  /** False if it is followed but not worth an alarm: small, or too early to be told from the model's own error. */
  readonly isReported: boolean;
  /** Whether it showed at a point that was being played anyway. */
  readonly isAbrupt: boolean;
}

/** The share of belief at which a change is sure. */
const SURE = 0.99;
/**
 * The rewards that must bear a change out, and more for each that it takes to tell signal from noise. With no abrupt move, the
 * noise of a place that is seldom played could pass for one.
 */
const BORNE_OUT = { abrupt: 3, otherwise: 16, perNoise: 4 };
/** Above this ratio of the noise's variance to the signal's, no single reward shows a change. */
const HIGH_NOISE = 0.15;
/** The best point has moved once another leads it by this many standard deviations of the noise. */
const MOVED = 2;
/** So few rewards have not shown the noise's tails. */
const UNMEASURED = 48;

/** An abrupt move lies this many deviations from its forecast, at a point that some of the last few rounds had. */
const ABRUPT = { size: 4, rounds: 8, rewards: 3 };

/** Notes a surprising reward, before it joins the history. */
export function noteSurprise(
  reports: Reports,
  { model, leader }: Tracker,
  history: readonly Round[],
  point: Point,
  size: number,
  now: number,
): void {
  if (Math.abs(size) < ABRUPT.size || now - presentSegment(leader).start < BORNE_OUT.otherwise) return;
  const recent = poolsOf(history.slice(-ABRUPT.rounds));
  const known = sumOf(recent, (pool) => (model.correlation(pool.point, point) > 0.99 ? pool.count : 0));
  if (known >= ABRUPT.rewards) reports.abruptAt = now;
}

/** A change passes if it is likelier than a level fitted to explain it away. Otherwise it is tested again when it is half as old again. */
export function noteVerdict(reports: Reports, { leader, last }: Tracker, verdict: number): void {
  const age = last.step - presentSegment(leader).since;
  reports.test = verdict > 1 / 2 ? 'passed' : last.step + Math.max(age / 2, BORNE_OUT.otherwise);
}

/** Whether a point that was played since some step now beats the one that was played most before it. */
function hasBestMoved({ model, leader }: Tracker, history: readonly Round[], start: number): boolean {
  const mostPlayed = (rounds: readonly Round[]): Pool[] => pooledByPoint(poolsOf(rounds)).sort(largestFirst);
  const [old] = mostPlayed(history.filter(({ step }) => step < start).slice(-ABRUPT.rounds));
  if (!old) return true;
  const since = mostPlayed(history.filter(({ step }) => step >= start));
  const [mean, ...others] = model.meansUnder(
    [leader],
    [old, ...since].map(({ point }) => model.placeOf(point)),
  );
  return Math.max(...others) - mean > MOVED * Math.sqrt(model.noiseVariance);
}

/** The change that has just become sure, if one has: nearly all hypotheses have it, and later rewards bear it out. */
export function sureChange(
  reports: Reports,
  tracker: Tracker,
  history: readonly Round[],
  now: number,
): Change | undefined {
  const { leader, hypotheses, model } = tracker;
  const { since } = presentSegment(leader);
  if (since <= reports.until) return (reports.test = undefined);
  const [segment, before] = [segmentAt(leader.segments, since), reports.last ?? leader.segments[0]];
  const first = leader.segments.find(({ start }) => start > reports.until) ?? segment;
  const isAbrupt = (reports.abruptAt ?? -1) >= first.start;
  const wait = (isAbrupt ? BORNE_OUT.abrupt : BORNE_OUT.otherwise) + BORNE_OUT.perNoise * model.noiseRatio;
  if (isSameFunction(segment, before) || now - since < wait) return undefined;
  if (sumOf(hypotheses, (one) => (presentSegment(one).since > reports.until ? one.weight : 0)) < SURE) return undefined;
  // In high noise the level's motion is poorly known, and a fit may yet find that it explains the change.
  if (model.noiseRatio > HIGH_NOISE && reports.test !== 'passed') {
    if (typeof reports.test !== 'number' || now >= reports.test) reports.test = 'wanted';
    return undefined;
  }
  // Shifts with no abrupt move are how a slow glide is followed.
  const isLarge =
    isAbrupt || leader.segments.some(({ start, kind }) => start > reports.until && kind !== 'jump' && kind !== 'shift');
  // Changes on one another's heels are noise that the model has yet to learn.
  const isTransient = leader.segments.some(
    ({ start }, i) => start > reports.until && start < since && leader.segments[i + 1].start - start < BRIEF.any,
  );
  // The noise of a place that is seldom played can pass for a change, but cannot make a better point last.
  const matters = isAbrupt || model.noiseRatio > HIGH_NOISE || hasBestMoved(tracker, history, first.start);
  const isEarly = tracker.age - (now - since) < UNMEASURED;
  // For a while the hypotheses go on moving the change's time. That is no new change.
  Object.assign(reports, {
    until: now + Math.floor(BORNE_OUT.abrupt + BORNE_OUT.perNoise * model.noiseRatio),
    last: segment,
    test: undefined,
  });
  return { segment, isAbrupt, isReported: isLarge && matters && !isEarly && (isAbrupt || !isTransient) };
}
