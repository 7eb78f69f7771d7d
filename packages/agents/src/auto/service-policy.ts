import { samePoint, type Point, type Prediction } from '#core';
import type { Choice, Outcome } from '../live/policy.js';
import { AutoPolicy, type AutoState, type Plan } from './auto-policy.js';
import { adjoins, deadZone } from './choice/dead-zones.js';
import { Failures, type FailuresState } from './choice/failures.js';
import { poolOf, sumOf, type Pool } from './data/pool.js';
import { isPermitted, regionOf } from './region.js';
import { TableSearch, type SearchState } from './search/table-search.js';
import { movedAll, movedLearner, movedSearch, type Move } from './stored/moved.js';
import { pack, unpack } from './stored/packing.js';

export interface ServiceState extends AutoState {
  failures: FailuresState;
  search?: SearchState;
}

/** A smaller table can be tried whole at little cost, which `auto` does well. */
const LEAST_SEARCHED = 128;

/** `auto` as a service needs it: told of failures, kept in step with other processes, and moved to a new space. */
export class ServicePolicy extends AutoPolicy {
  private failures: Failures = new Failures();
  private search: TableSearch | undefined = this.searchFrom(undefined);

  private searchFrom(state: SearchState | undefined): TableSearch | undefined {
    const { space } = this.setting;
    const region = regionOf(space);
    const isLarge = region?.isTable && region.cover(LEAST_SEARCHED).length === LEAST_SEARCHED;
    return isLarge ? new TableSearch(space, region, state) : undefined;
  }

  protected override dead(): { now: Point[]; ever: Point[] } {
    const { now, ever } = super.dead();
    return { now: [...now, ...this.failures.banned], ever: [...ever, ...this.failures.doubted] };
  }

  /** Every point that is known to give a reward. */
  private living(): Pool[] {
    const { history, open } = this.learner.progress;
    const finds = this.search?.state.finds.map(({ point }) => poolOf(point, 0, 0)) ?? [];
    return [...history, ...(open ? [open.pool] : []), ...finds];
  }

  /** What a search avoids. It takes very poor rewards as they are, and not as penalties. */
  private deadEnds(): (point: Point) => boolean {
    const { space } = this.setting;
    const { now } = this.dead();
    const isDead = deadZone(space, now, now.length > 0 ? this.living() : []);
    return (point) => !isPermitted(space, point) || isDead(point);
  }

  /** What is allowed may have changed since an action was first held, or since the one to be checked was asked for. */
  protected override hold(pending: readonly Choice[]): Choice {
    const { held } = this.plan;
    if (held && !isPermitted(this.setting.space, held.action)) this.plan.held = null;
    return super.hold(pending);
  }

  protected override decide(pending: readonly Point[]): NonNullable<Plan['held']> {
    const action = this.search?.isSuited ? this.search.choose(pending, this.deadEnds()) : undefined;
    return action ? { action, exploring: false, left: 1 } : super.decide(pending);
  }

  /** Does all that `choose` does, for a choice that another process has already made from much the same state. */
  follow(pending: readonly Choice[], made: Choice): void {
    const own = this.hold(pending);
    if (!samePoint(own.action, made.action)) this.plan.held = { ...made, left: 0 };
    this.silences.played(made.action);
  }

  override learn(outcome: Outcome): boolean {
    this.failures.worked(outcome.action);
    const jumped = this.search?.learn(outcome.action, outcome.reward);
    if (!this.search?.isSure) return super.learn(outcome);
    this.settle(outcome.action);
    return Boolean(jumped);
  }

  override predict(point: Point): Prediction {
    return this.search?.isSure ? this.search.predict(point) : super.predict(point);
  }

  /** An action has ended with no reward to learn from. */
  settle(point: Point): void {
    this.silences.answered(point);
  }

  fail(point: Point): void {
    const living = this.living();
    const hasWorked = living.some((pool) => samePoint(pool.point, point));
    this.settle(point);
    if (this.failures.failed(point, hasWorked, (other) => adjoins(this.setting.space, point, other, living)))
      this.plan.held = null;
  }

  /** The rewards that its beliefs rest on. */
  get rewards(): number {
    return sumOf(this.living(), ({ count }) => count);
  }

  get hasModel(): boolean {
    return this.learner.acting !== undefined;
  }

  /** @param triedOnly - Whether it must be a point that has had a reward. */
  override best(triedOnly: boolean = false): Point {
    return (
      (this.search?.isSure ? this.search.best(this.deadEnds())?.point : undefined) ??
      (triedOnly && this.hasModel ? this.bestTried() : super.best())
    );
  }

  override save(): ServiceState {
    return { ...super.save(), failures: this.failures.state, search: this.search?.state };
  }

  override load(state: ServiceState): void {
    super.load(state);
    this.failures = new Failures(state.failures);
    this.search = this.searchFrom(state.search);
  }

  /** Takes over from the policy of another space with the same axes. */
  inherit(old: ServiceState, move: Move): void {
    const fresh = this.save();
    this.load({
      ...fresh,
      learner: pack(movedLearner(unpack(old.learner), this.setting.space, move)),
      plan: { ...fresh.plan, offset: old.plan.offset, opened: old.plan.opened },
      patrol: { ...old.patrol, ages: fresh.patrol.ages },
      silences: { ...old.silences, waiting: [], bans: movedAll(old.silences.bans, move) },
      failures: { ...old.failures, suspects: movedAll(old.failures.suspects, move) },
      search: old.search && movedSearch(old.search, move),
    });
    if (this.learner.steady) this.learner.refit();
  }
}
