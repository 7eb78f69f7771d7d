import { samePoint, type Point, type Space } from '#core';
import { separation } from '../region.js';

/** A point that has failed: it crashed, gave no reward, or gave a penalty. */
export interface Suspect {
  readonly point: Point;
  /** The log odds that it is broken, and was not just unlucky. */
  odds: number;
  /** Its own share of the tallies. */
  failures: number;
  trials: number;
  /** The times in a row that it was found broken, and the number of outcomes at which it may have been mended. */
  strikes: number;
  until: number;
}

export interface FeasibilityState {
  outcomes: number;
  /** At points that have also worked. Their ratio is the rate of failures that no point is to blame for. */
  failures: number;
  trials: number;
  suspects: Suspect[];
}

const MOST_SUSPECTS = 256;
/** The outcomes that a broken point is first left alone for. Each strike makes that four times as long. */
const MENDING = { outcomes: 32, mostStrikes: 6 };
/** The log odds that a point has broken. Two failures in a row outweigh them where others never fail, and six where one in five does. */
export const PRIOR_ODDS: number = -6.5;
/** Those of a point that has only failed. They are so low that its first success clears it. */
export const NEVER_WORKED: number = -6;
/** Those of a broken point when it is tried again. One failure outweighs them, unless failures are common everywhere. */
const ON_RETRIAL = -2.5;
/** The other points have had few trials beside the best, so their rate of failure is shrunk to that of all by this many. */
const POOLED = 30;
/** The tallies are halved at this many trials, since flakiness comes and goes. */
const MEMORY = 2000;

/** Which points work. A tried point is judged by its own outcomes, and any other by the nearest tried one. */
export class Feasibility {
  private readonly apart: (a: Point, b: Point) => number;

  /** @param living - The points that are known to have given a reward. */
  constructor(
    space: Space,
    private readonly living: () => readonly Point[],
    readonly state: FeasibilityState = { outcomes: 0, failures: 0, trials: 0, suspects: [] },
  ) {
    this.apart = separation(space);
  }

  private suspectAt(point: Point): Suspect | undefined {
    return this.state.suspects.find((suspect) => samePoint(suspect.point, point));
  }

  /** Whether a point is avoided, unless one that works is nearer to it by some factor than any of these. */
  private zoneOf(counts: (suspect: Suspect) => boolean, factor: number): (point: Point) => boolean {
    const suspects = this.state.suspects.filter(counts);
    if (suspects.length === 0) return () => false;
    const { apart } = this;
    const living = this.living();
    // What passed for a point's penalty may since have proved to be an ordinary reward.
    const broken = suspects.filter((one) => one.trials > 0 || !living.some((other) => samePoint(one.point, other)));
    return (point) => {
      const reach = factor ** 2 * living.reduce((least, other) => Math.min(least, apart(point, other)), Infinity);
      return broken.some((other) => apart(point, other.point) <= Math.min(reach, Number.MAX_VALUE));
    };
  }

  /** The points that would more likely fail than not. */
  broken(): (point: Point) => boolean {
    return this.zoneOf(({ until }) => until > this.state.outcomes, 1);
  }

  /** The points that cannot be vouched for: those at all near one that failed when last tried. */
  doubtful(): (point: Point) => boolean {
    return this.zoneOf(({ strikes }) => strikes > 0, 4);
  }

  private tally(suspect: Suspect | undefined, failed: boolean): void {
    const { state } = this;
    if (suspect) {
      const pooled = (state.failures + 0.2) / (state.trials + 10);
      const others = (state.failures - suspect.failures + POOLED * pooled) / (state.trials - suspect.trials + POOLED);
      const usual = Math.max(others, 0.01);
      const faulty = (1 + usual) / 2;
      const ratio = failed ? faulty / usual : (1 - faulty) / (1 - usual);
      suspect.odds = Math.max(suspect.odds + Math.log(ratio), PRIOR_ODDS);
      suspect.trials++;
      suspect.failures += Number(failed);
    }
    state.trials++;
    state.failures += Number(failed);
    if (state.trials < MEMORY) return;
    for (const counts of [state, ...state.suspects])
      [counts.trials, counts.failures] = [counts.trials / 2, counts.failures / 2];
  }

  /** @param wasGivenUp - Whether this very action had been counted as a failure, for being late. */
  worked(point: Point, wasGivenUp: boolean): void {
    this.state.outcomes++;
    const suspect = this.state.suspects.length > 0 ? this.suspectAt(point) : undefined;
    this.tally(suspect, false);
    if (suspect && wasGivenUp) suspect.odds = PRIOR_ODDS;
    if (suspect?.odds === PRIOR_ODDS) suspect.strikes = suspect.until = 0;
  }

  /** Returns whether the point has just been found broken. If it has never worked, one failure is enough. */
  failed(point: Point): boolean {
    const { state, apart } = this;
    state.outcomes++;
    const suspect = this.suspectAt(point) ?? this.enrol(point);
    // Actions that were out before it was found broken say nothing new.
    if (suspect.until > state.outcomes) return false;
    const nearestLiving = this.living().reduce((least, other) => Math.min(least, apart(point, other)), Infinity);
    if (nearestLiving === 0) this.tally(suspect, true);
    else suspect.odds = NEVER_WORKED;
    if (nearestLiving === 0 && suspect.odds < 0) return false;
    if (nearestLiving === 0) suspect.odds = ON_RETRIAL;
    // Broken points with none that works between them are one region, and one try speaks for all.
    const isNear = (other: Suspect): boolean => other.strikes > 0 && apart(point, other.point) < 4 * nearestLiving;
    const region = state.suspects.filter((other) => other === suspect || isNear(other));
    suspect.strikes = Math.min(Math.max(...region.map(({ strikes }) => strikes)) + 1, MENDING.mostStrikes);
    const until = state.outcomes + MENDING.outcomes * 4 ** (suspect.strikes - 1);
    for (const one of region) one.until = Math.max(one.until, until);
    return true;
  }

  private enrol(point: Point): Suspect {
    const { suspects } = this.state;
    if (suspects.length >= MOST_SUSPECTS)
      suspects.splice(suspects.indexOf(suspects.reduce((a, b) => (b.until < a.until ? b : a))), 1);
    return suspects[suspects.push({ point, odds: PRIOR_ODDS, failures: 0, trials: 0, strikes: 0, until: 0 }) - 1];
  }
}
