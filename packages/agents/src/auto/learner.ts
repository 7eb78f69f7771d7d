import { clamp, finished, samePoint, type Point, type Prediction, type Space } from '#core';
import { openingLength } from './choice/opening.js';
import { NO_LIMITS } from './data/extremes.js';
import { joined, poolOf, sumOf, type Pool } from './data/pool.js';
import { extended, isSorted } from './data/sweep.js';
import { isBeyond } from './model/link.js';
import { MOST_PIVOTS } from './model/reward-model.js';
import { OUTLYING, SURPRISING, hasRecurrence } from './model/surprises.js';
import { Tracker, type Conclusion, type TrackerState } from './model/tracker.js';
import type { LearnerState, Progress } from './progress.js';
import { Refit, ordinary, refitted, type Order, type Refitted } from './refit.js';
import { noReports, noteJump, sureChange, type Change } from './reports.js';

/** What came of a reward. */
export interface News {
  /** The pools that the models took. */
  readonly pools: Pool[];
  /** Whether it was far from its forecast. */
  surprising: boolean;
  outlying: boolean;
  /** A change that has just become sure. */
  change?: Change;
}

// The bounds of the log odds, and the most that one pool may move them.
const STEADY_LEAD = 10;
const DRIFTING_LEAD = 12;
const MOST_EVIDENCE = 3;
/** What the drifting model gives up at each pool, so that a tie goes to the steady one. */
const HANDICAP = 0.03;
/** Below these log odds the drifting model's parameters are fitted only at every few fits. */
const DORMANT = { odds: -8, every: 3 };
/** While the drifting model acts, changes older than this many steps count as drift. */
const DRIFT_LAG = 8;
// A fit is due when the age has grown by this share, or after this many pools.
const GROWTH = 0.3;
const LONGEST_WAIT = 200;

export const startOf = (time: number): Progress => ({
  history: [],
  open: null,
  time,
  limits: NO_LIMITS,
  sweep: null,
  odds: -STEADY_LEAD,
  fittedAt: time,
  fits: 0,
  fresh: 0,
  due: 0,
  reports: noReports(time),
});

/** Pools the rewards, shows them to a steady and a drifting model, and refits both as the history grows. */
export class Learner {
  steady: Tracker | undefined;
  drifting: Tracker | undefined;
  private refitting: Refit | undefined;

  constructor(
    private readonly space: Space,
    private readonly without: string | undefined,
    readonly progress: Progress,
  ) {}

  static restored(
    space: Space,
    without: string | undefined,
    { steady, drifting, refit, ...progress }: LearnerState,
  ): Learner {
    const learner = new Learner(space, without, progress);
    const pools = ordinary(progress.history);
    learner.steady = steady ? Tracker.restored(space, steady, pools) : undefined;
    learner.drifting = drifting ? Tracker.restored(space, drifting, pools) : undefined;
    learner.refitting = refit && new Refit(space, without, refit, progress.history);
    return learner;
  }

  /** The model that has lately predicted better. */
  get acting(): Tracker | undefined {
    return this.progress.odds > 0 ? this.drifting : this.steady;
  }

  isFamiliar(point: Point): boolean {
    return this.progress.history.some((pool) => !pool.extreme && samePoint(pool.point, point));
  }

  isExtreme(point: Point, reward: number): boolean {
    const { floor, floorWhereNew, ceiling } = this.progress.limits;
    return reward > ceiling || reward < floor || (reward < floorWhereNew && !this.isFamiliar(point));
  }

  /** Keeps a reward that no model is shown, until a fit finds that it belongs with the others. */
  keepExtreme(point: Point, reward: number): void {
    const { progress } = this;
    this.close({ pools: [], surprising: false, outlying: false });
    progress.history.push(poolOf(point, reward, progress.time++, true));
    if (++progress.fresh >= LONGEST_WAIT) this.refit();
  }

  learn(point: Point, reward: number, asked: boolean): News {
    const { progress } = this;
    const news: News = { pools: [], surprising: false, outlying: false };
    // The pools of one point share its array.
    const single = poolOf(this.steady?.model.placeOf(point).point ?? point, reward, progress.time++);
    if (progress.open && !samePoint(progress.open.pool.point, point)) this.close(news);
    progress.sweep = asked ? null : extended(progress.sweep, point);
    const { open } = progress;
    if (open && reward > open.low && reward < open.high) open.pool = joined(open.pool, single);
    else {
      this.close(news);
      progress.open = this.opened(single, news);
    }
    if (progress.open && progress.open.pool.count >= progress.open.size) this.close(news);
    this.keepFitting(news);
    if (news.pools.length > 0 && !progress.open) news.change = this.newChange();
    return news;
  }

  private opened(pool: Pool, news: News): Progress['open'] {
    const { acting } = this;
    if (!acting) return { pool, size: 1, low: pool.mean, high: pool.mean };
    const { mean, variance, size } = acting.outlook(pool.point);
    const reach = SURPRISING * Math.sqrt(variance);
    news.surprising = Math.abs(pool.mean - mean) >= reach;
    news.outlying = Math.abs(pool.mean - mean) >= (reach * OUTLYING) / SURPRISING;
    return { pool, size: news.surprising ? 1 : size, low: mean - reach, high: mean + reach };
  }

  private ruledOut(): Conclusion[] {
    if (isSorted(this.progress.sweep)) return ['replacement', 'shift', 'return', 'outlier'];
    return this.without === 'outliers' ? ['outlier'] : this.without === 'shifts' ? ['shift'] : [];
  }

  /** Hands the open pool to the models, and scores their forecasts of it. */
  private close(news: News): void {
    const { progress } = this;
    const pool = progress.open?.pool;
    if (!pool) return;
    progress.open = null;
    progress.history.push(pool);
    progress.fresh++;
    news.pools.push(pool);
    const ruledOut = this.ruledOut();
    const steady = this.steady?.observe(pool, ruledOut);
    const drifting = this.drifting?.observe(pool, ruledOut);
    // With no drifting model, the steady one's own forecast tells a jump.
    if (steady) noteJump(progress.reports, this.steady as Tracker, progress.history, drifting ?? steady);
    if (!steady || !drifting) return;
    const evidence = clamp(evidenceFor(drifting, steady, pool) - HANDICAP, -MOST_EVIDENCE, MOST_EVIDENCE);
    progress.odds = isSorted(progress.sweep)
      ? -STEADY_LEAD
      : clamp(progress.odds + evidence, -STEADY_LEAD, DRIFTING_LEAD);
  }

  private isFitDue({ outlying }: News): boolean {
    const { steady, progress } = this;
    const { history, fresh, due, time, fittedAt } = progress;
    if (!steady) return sumOf(history, ({ count }) => count) >= openingLength(this.space);
    if (fresh >= due || time - fittedAt >= (steady.age < 12 ? 1 : (GROWTH / (1 + GROWTH)) * steady.age)) return true;
    if (steady.model.basis.rank >= MOST_PIVOTS && fresh >= 32) return true;
    if (fresh >= 8 && history.slice(-8).filter(({ mean }) => isBeyond(steady.model.parameters.link, mean)).length > 4)
      return true;
    if (!outlying || fresh < Math.min(steady.age / 16, 12)) return false;
    return hasRecurrence(steady.leader.surprises);
  }

  private order(): Order {
    const { progress } = this;
    const stateOf = (tracker: Tracker | undefined): TrackerState | null =>
      tracker ? { ...tracker.save(), pivots: [] } : null;
    Object.assign(progress, { fittedAt: progress.time, fresh: 0, due: LONGEST_WAIT });
    return {
      length: progress.history.length,
      age: this.steady?.age ?? 0,
      steady: stateOf(this.steady),
      drifting: stateOf(this.drifting),
      drifts: progress.odds > 0,
      fitsDrift: progress.odds > DORMANT.odds || ++progress.fits % DORMANT.every === 0,
      ruledOut: this.ruledOut(),
    };
  }

  private install({ steady, drifting, ...screening }: Refitted): void {
    Object.assign(this.progress, screening, drifting ? {} : { odds: -STEADY_LEAD });
    [this.steady, this.drifting, this.refitting] = [steady, drifting, undefined];
  }

  /** Refits at once, in place of any refit that is under way. */
  refit(): void {
    this.install(finished(refitted(this.space, this.without, this.order(), this.progress.history)));
  }

  private keepFitting(news: News): void {
    const { progress, space, without } = this;
    if (news.pools.length > 0 && !progress.open && this.isFitDue(news)) {
      if (this.refitting) progress.due = 0;
      else
        this.refitting = new Refit(space, without, { ...this.order(), parts: 0, cost: 0, waited: 0 }, progress.history);
    }
    const { refitting } = this;
    const done = refitting?.advance(progress.fitCost ?? 0);
    if (!refitting || !done) return;
    progress.fitCost = refitting.state.cost;
    this.install(done);
  }

  private newChange(): Change | undefined {
    const { progress, steady } = this;
    if (!steady) return undefined;
    if (progress.odds > 0) {
      progress.reports.until = Math.max(progress.reports.until, progress.time - DRIFT_LAG);
      return undefined;
    }
    const change = sureChange(progress.reports, steady, progress.history, progress.time);
    // The first few new functions teach much about the kernel.
    if (change && steady.leader.segments.length < 8) progress.due = Math.min(progress.due, progress.fresh + 12);
    return change;
  }

  save(): LearnerState {
    return {
      ...this.progress,
      steady: this.steady?.save() ?? null,
      drifting: this.drifting?.save() ?? null,
      refit: this.refitting?.state,
    };
  }
}

/** The log likelihood ratio of two forecasts' means. They share one variance, so the noise's shape favours neither. */
function evidenceFor(one: Prediction, other: Prediction, { mean }: Pool): number {
  return ((mean - other.mean) ** 2 - (mean - one.mean) ** 2) / (one.variance + other.variance);
}
