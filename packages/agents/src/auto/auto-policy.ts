import { samePoint, type Point, type Prediction } from '#core';
import { IGNORANT, actionsOf, type Choice, type Outcome, type Policy, type Setting } from '../live/policy.js';
import { Candidates, coverOf } from './choice/candidates.js';
import { checksOf } from './choice/checks.js';
import { adjoins, deadZone, penalised } from './choice/dead-zones.js';
import { NewArms, isUnknown, type NewArmsState } from './choice/new-arms.js';
import { leastPlays, openingPoint } from './choice/opening.js';
import { Patrol, probeLength, type PatrolState } from './choice/patrol.js';
import { Silences, type SilencesState } from './choice/silences.js';
import { highestMean, summit } from './choice/summit.js';
import { highestIndex } from './choice/upper-bound.js';
import { joined, pooledByPoint } from './data/pool.js';
import { Learner, startOf } from './learner.js';
import { Place } from './model/reward-model.js';
import { YOUNG, type Tracker } from './model/tracker.js';
import { isPermitted } from './region.js';
import { pack, unpack, type PackedLearner } from './stored/packing.js';
import { fromVersion1, type Version1 } from './stored/version-1.js';

export interface Plan {
  /** Places the opening and the order of untried arms, in [0, 1). */
  offset: number | null;
  /** How many opening points have been handed out. */
  opened: number;
  /** An action to play some more times. */
  held: (Choice & { left: number }) | null;
  /** Whether the last reward was played again to check it. */
  rechecked: boolean;
  /** The extreme rewards that have just come in a row. */
  extremes: { point: Point; reward: number; familiar: boolean }[];
}

export interface AutoState {
  learner: PackedLearner;
  plan: Plan;
  patrol: PatrolState;
  newArms: NewArmsState;
  silences: SilencesState;
}

/** The best point is this many times nearer to one that gave a reward than to any that gave none. */
const CAUTION = 4;
const NO_PLAN: Plan = { offset: null, opened: 0, held: null, rechecked: false, extremes: [] };

/** Holds an action while its rewards pool, or sends the patrol's probe, or else plays the highest index. */
export class AutoPolicy implements Policy<AutoState> {
  protected learner: Learner;
  protected silences: Silences = new Silences();
  protected plan: Plan = { ...NO_PLAN };
  private readonly patrol: Patrol;
  private newArms: NewArms;
  private readonly cover: Point[];
  private readonly candidates: WeakMap<Tracker, Candidates> = new WeakMap();

  constructor(
    protected readonly setting: Setting,
    private readonly without: string | undefined,
  ) {
    this.learner = new Learner(setting.space, without, startOf(0));
    this.patrol = new Patrol(setting.space);
    this.newArms = new NewArms(setting.space);
    this.cover = coverOf(setting.space);
  }

  private candidatesOf(tracker: Tracker): Candidates {
    const candidates = this.candidates.get(tracker) ?? new Candidates(tracker.model, this.cover);
    this.candidates.set(tracker, candidates);
    return candidates.following(this.learner.progress.history);
  }

  /** The points that give no reward: those that are avoided now, and with them those that are due another try. */
  protected dead(): { now: Point[]; ever: Point[] } {
    return { now: this.silences.banned, ever: this.silences.state.bans.map(({ point }) => point) };
  }

  protected avoidance(): (point: Point) => boolean {
    const { space } = this.setting;
    const { history, limits, time } = this.learner.progress;
    const isDead = deadZone(space, [...this.dead().now, ...penalised(history, limits, time)], history);
    return (point) => !isPermitted(space, point) || isDead(point);
  }

  protected hold(pending: readonly Choice[]): Choice {
    const { plan, silences } = this;
    const { bans } = silences.state;
    silences.review((point, banned) => adjoins(this.setting.space, point, banned, this.learner.progress.history));
    if (!plan.held || plan.held.left === 0 || bans !== silences.state.bans) plan.held = this.decide(actionsOf(pending));
    plan.held.left--;
    return plan.held;
  }

  choose(pending: readonly Choice[]): Choice {
    const { action, exploring } = this.hold(pending);
    this.silences.played(action);
    return { action, exploring };
  }

  protected decide(pending: readonly Point[]): Choice & { left: number } {
    const { plan } = this;
    const { space, random } = this.setting;
    const tracker = this.learner.acting;
    const isAvoided = this.avoidance();
    plan.offset ??= random();
    if (!tracker) {
      let action = openingPoint(space, plan.opened++, plan.offset);
      for (let tries = 0; tries < 8 && isAvoided(action); tries++)
        action = openingPoint(space, plan.opened++, plan.offset);
      return { action, exploring: false, left: leastPlays(space, plan.opened) };
    }
    // Under drift the variances regrow, and the index itself looks around.
    const patrols = this.without !== 'patrol' && tracker === this.learner.steady;
    const probe = patrols ? this.patrol.probe(tracker, isAvoided) : undefined;
    if (probe) return { action: probe, exploring: true, left: probeLength(tracker) };
    const candidates = this.candidatesOf(tracker);
    const sated = this.newArms.isSated(tracker, candidates);
    const untried = sated ? undefined : this.newArms.next(candidates, plan.offset, isAvoided);
    const isBarred = (arm: Point): boolean =>
      isAvoided(arm) || (sated && isUnknown(tracker, tracker.model.placeOf(arm)));
    const action = highestIndex({ space, tracker, candidates, pending, random, untried, isAvoided: isBarred });
    this.newArms.played(tracker, action, action === untried);
    return { action, exploring: false, left: Math.max(tracker.outlook(action).size, leastPlays(space, tracker.age)) };
  }

  learn({ action, reward, exploring, asked = true }: Outcome): boolean {
    const { plan, learner, patrol } = this;
    this.silences.answered(action);
    if (learner.isExtreme(action, reward)) return this.learnExtreme(action, reward);
    if (exploring) patrol.state.probedAt = learner.progress.time;
    if (exploring && !plan.rechecked && this.isFind(action, reward)) patrol.noteFind();
    const { pools, surprising, outlying, change } = learner.learn(action, reward, asked);
    if (plan.extremes.some(({ reward, familiar }) => familiar || reward > learner.progress.limits.ceiling))
      learner.refit();
    if (plan.extremes.length > 0) plan.extremes = [];
    const { acting } = learner;
    if (acting) for (const pool of pools) patrol.watch(acting, pool);
    if (change) patrol.noteChange(change);
    if (change?.kind === 'replacement') this.newArms.state.drawn = 0;
    if (change || (surprising && !plan.held?.exploring)) plan.held = null;
    const checks =
      acting && surprising && !plan.rechecked && !change
        ? checksOf(acting, {
            reward,
            outlying,
            probed: exploring,
            own: this.predict(action).mean,
            top: () => this.predict(this.bestTried()).mean,
          })
        : 0;
    if (checks > (plan.held?.left ?? 0)) plan.held = { action, exploring, left: checks };
    plan.rechecked = checks > 0;
    return change?.abrupt ?? false;
  }

  /** Whether a probe's reward is plainly above the best mean known. */
  private isFind(point: Point, reward: number): boolean {
    const { acting, steady } = this.learner;
    if (!acting || steady?.isLoud) return false;
    const { mean } = this.predict(this.bestTried());
    return reward > mean + 4 * Math.sqrt(acting.model.rewardNoise(point, mean));
  }

  /** One extreme reward is a glitch or a penalty. Three in a row, one from a known point, mean a new world. */
  private learnExtreme(point: Point, reward: number): boolean {
    const { plan, learner } = this;
    const extremes = [...plan.extremes.slice(-2), { point, reward, familiar: learner.isFamiliar(point) }];
    if (extremes.length === 3 && extremes.some(({ familiar }) => familiar)) {
      const age = learner.steady?.age ?? 0;
      this.forget();
      for (const extreme of extremes) this.learner.learn(extreme.point, extreme.reward, true);
      return age >= YOUNG;
    }
    const again = extremes.length === 1 && reward > learner.progress.limits.ceiling;
    const known = this.bestTried();
    learner.keepExtreme(point, reward);
    plan.extremes = extremes;
    plan.held = { action: again ? point : known, exploring: false, left: 1 };
    return false;
  }

  protected bestTried(): Point {
    const tracker = this.learner.acting as Tracker;
    const candidates = this.candidatesOf(tracker);
    const isAvoided = (point: Point): boolean =>
      !candidates.tried.has(tracker.model.placeOf(point)) || !isPermitted(this.setting.space, point);
    return highestMean({ tracker, candidates, isAvoided });
  }

  forget(): void {
    this.learner = new Learner(this.setting.space, this.without, startOf(this.learner.progress.time));
    this.plan = { ...NO_PLAN };
    this.newArms = new NewArms(this.setting.space);
  }

  best(): Point {
    const tracker = this.learner.acting;
    if (tracker) {
      const { space } = this.setting;
      const top = summit(space, { tracker, candidates: this.candidatesOf(tracker), isAvoided: this.avoidance() });
      const silent = this.dead().ever;
      // An untried point beside one that gave no reward may give none either.
      return deadZone(space, silent, this.learner.progress.history, CAUTION)(top) ? this.bestTried() : top;
    }
    const pools = pooledByPoint(this.learner.progress.history).filter(({ point }) =>
      isPermitted(this.setting.space, point),
    );
    return pools.length > 0
      ? pools.reduce((a, b) => (b.mean > a.mean ? b : a)).point
      : openingPoint(this.setting.space, 0, 0);
  }

  predict(point: Point): Prediction {
    const { acting, progress } = this.learner;
    if (acting) return acting.model.inRewardUnits(acting.model.forecast(acting.leader.filter, new Place(point)));
    if (progress.history.length === 0) return IGNORANT;
    const own = progress.history.filter((pool) => samePoint(pool.point, point));
    const all = progress.history.reduce((a, b) => joined(a, b));
    const { mean, count } = own.length > 0 ? own.reduce((a, b) => joined(a, b)) : { mean: all.mean, count: 1 };
    return { mean, variance: all.count > 1 ? all.squares / (all.count - 1) / count : Infinity };
  }

  save(): AutoState {
    return {
      learner: pack(this.learner.save()),
      plan: this.plan,
      patrol: this.patrol.state,
      newArms: this.newArms.state,
      silences: this.silences.state,
    };
  }

  load(state: AutoState | Version1): void {
    const { space } = this.setting;
    const isOld = 'trackers' in state;
    this.learner = Learner.restored(space, this.without, isOld ? fromVersion1(space, state) : unpack(state.learner));
    if (isOld) return;
    this.plan = state.plan;
    this.patrol.state = state.patrol;
    this.newArms.state = state.newArms;
    this.silences = new Silences(state.silences);
  }
}
