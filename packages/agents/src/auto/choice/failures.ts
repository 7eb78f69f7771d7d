import type { Point } from '#core';
import { keyOf } from '../data/pool.js';

/** A point that has failed. */
interface Suspect {
  readonly point: Point;
  /** Page's cumulative log likelihood ratio for "it fails far more often than other points". */
  evidence: number;
  /** Its own share of the tallies. */
  failures: number;
  trials: number;
  strikes: number;
  /** It is avoided until this many outcomes. */
  until: number;
}

export interface FailuresState {
  outcomes: number;
  /** At points that have also worked. Their ratio is the rate of failures that no setting is to blame for. */
  failures: number;
  trials: number;
  suspects: Suspect[];
}

const MOST_SUSPECTS = 256;
/** Outcomes for which a point is first avoided. Each later strike makes that four times as long. */
const FIRST_BAN = 32;
const MOST_STRIKES = 6;
/** Two failures in a row reach this where others never fail, and six where one in five does. */
const ENOUGH_EVIDENCE = 6.5;
/** The tallies are halved at this many trials, since flakiness comes and goes. */
const MEMORY = 2000;

/** Tells the points that fail from those that were unlucky, and avoids them for longer at each try. */
export class Failures {
  private readonly byKey: Map<number | string, Suspect>;

  constructor(readonly state: FailuresState = { outcomes: 0, failures: 0, trials: 0, suspects: [] }) {
    this.byKey = new Map(state.suspects.map((suspect) => [keyOf(suspect.point), suspect]));
  }

  get banned(): Point[] {
    return this.state.suspects.filter(({ until }) => until > this.state.outcomes).map(({ point }) => point);
  }

  /** The points that failed when last tried, whether or not they are due another try. */
  get doubted(): Point[] {
    return this.state.suspects.filter(({ strikes, evidence }) => strikes > 0 && evidence > 0).map(({ point }) => point);
  }

  private tally(suspect: Suspect | undefined, failed: boolean): void {
    const { state } = this;
    if (suspect) {
      const usual = Math.max((state.failures - suspect.failures + 0.2) / (state.trials - suspect.trials + 10), 0.01);
      const faulty = (1 + usual) / 2;
      const ratio = failed ? faulty / usual : (1 - faulty) / (1 - usual);
      suspect.evidence = Math.min(Math.max(suspect.evidence + Math.log(ratio), 0), 1.5 * ENOUGH_EVIDENCE);
    }
    for (const counts of suspect ? [state, suspect] : [state]) {
      counts.trials++;
      counts.failures += Number(failed);
    }
    if (state.trials < MEMORY) return;
    for (const counts of [state, ...state.suspects])
      [counts.trials, counts.failures] = [counts.trials / 2, counts.failures / 2];
  }

  worked(point: Point): void {
    this.state.outcomes++;
    const suspect = this.byKey.size > 0 ? this.byKey.get(keyOf(point)) : undefined;
    this.tally(suspect, false);
    if (suspect?.evidence === 0) [suspect.strikes, suspect.until] = [0, 0];
  }

  /**
   * @param hasWorked - Whether the point has ever given a value. If not, one failure is enough.
   * @param adjoins - Whether no point that works lies between this one and another, whose strikes it then inherits.
   * @returns Whether the point is now avoided.
   */
  failed(point: Point, hasWorked: boolean, adjoins: (other: Point) => boolean): boolean {
    const { state } = this;
    state.outcomes++;
    const suspect = this.byKey.get(keyOf(point)) ?? this.enrol(point);
    // Asks that were out before the ban say nothing new.
    if (suspect.until > state.outcomes) return true;
    if (hasWorked) this.tally(suspect, true);
    else suspect.evidence = ENOUGH_EVIDENCE / 10;
    if (hasWorked && suspect.evidence < ENOUGH_EVIDENCE) return false;
    const near = state.suspects.filter(
      (other) => other === suspect || (!hasWorked && other.strikes > 0 && adjoins(other.point)),
    );
    suspect.strikes = Math.min(Math.max(...near.map(({ strikes }) => strikes)) + 1, MOST_STRIKES);
    const until = state.outcomes + FIRST_BAN * 4 ** (suspect.strikes - 1);
    for (const one of near) one.until = Math.max(one.until, until);
    return true;
  }

  private enrol(point: Point): Suspect {
    const { suspects } = this.state;
    if (suspects.length >= MOST_SUSPECTS) {
      const least = suspects.reduce((a, b) => (b.until < a.until ? b : a));
      suspects.splice(suspects.indexOf(least), 1);
      this.byKey.delete(keyOf(least.point));
    }
    const suspect = { point, evidence: 0, failures: 0, trials: 0, strikes: 0, until: 0 };
    suspects.push(suspect);
    this.byKey.set(keyOf(point), suspect);
    return suspect;
  }
}
