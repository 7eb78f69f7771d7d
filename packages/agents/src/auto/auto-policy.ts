// The learner, wrapped in what a service needs: open actions, failures and penalties.
import { PointIndex, samePoint, valueIn, type Point, type Prediction, type Situation } from '#core';
import type { OpenActions, Outcome, Setting } from '../live/policy.js';
import type {
  Advisor,
  Chance,
  Estimates,
  Lottery,
  Move,
  Moved,
  Relevance,
  Restraint,
  Retired,
  Sealed,
} from './advisor.js';
import { Believed } from './believed.js';
import { drawFrom } from './choice/distribution.js';
import { Feasibility } from './choice/feasibility.js';
import { OPENING } from './choice/opening.js';
import { isSilent, newPatience, noteDelay, overdue, type Patience } from './choice/patience.js';
import { newPace, once, planned, type Pace, type Plan } from './choice/planner.js';
import { Hindsight } from './learner/fit/hindsight.js';
import type { Ground } from './learner/fit/refit.js';
import { ANYONE, countOf, pointsOf, type Visitor } from './learner/history/pool.js';
import { Learner, newLearner } from './learner/learner.js';
import { leftBy, movedAll, movedHistory } from './moving.js';
import type { Part } from './parts.js';
import { isPermitted, spreadOver } from './region.js';
import { relevanceOf } from './relevance.js';
import { restored, retiredPools, type Restored } from './stored/migration.js';
import { packed, sealed } from './stored/state.js';

/** A first reward this many deviations below its forecast is a penalty, and counts as a failure. */
const PENALTY = 300;

export class AutoPolicy implements Advisor {
  restraint: Restraint | undefined;
  private readonly ground: Ground;
  private readonly names: string[];
  private learner!: Learner;
  private pace!: Pace;
  private feasibility!: Feasibility;
  private patience!: Patience;
  private plan: Plan | undefined;

  constructor(
    private readonly setting: Setting,
    without?: Part,
  ) {
    const { space, contextFields = {} } = setting;
    this.names = Object.keys(contextFields);
    this.ground = { space, without, isCategory: Object.values(contextFields).map((kind) => kind === 'category') };
    this.resume({ learner: new Learner(this.ground) });
  }

  private resume({ learner, pace = newPace(), plan, feasibility, patience = newPatience() }: Restored): void {
    const { space } = this.setting;
    [this.learner, this.pace, this.patience] = [learner, pace, patience];
    this.feasibility = new Feasibility(space, () => pointsOf(learner.pools), feasibility);
    // A tuner may be restored with another rule for what is permitted.
    this.plan = plan?.distribution.every(({ action }) => isPermitted(space, action)) ? plan : undefined;
  }

  private visitorIn(situation: Situation | undefined): Visitor {
    if (this.names.length === 0 && situation?.time === undefined) return ANYONE;
    return { values: this.names.map((name) => valueIn(situation?.context, name)), time: situation?.time ?? null };
  }

  private avoidance(offer?: PointIndex): (point: Point) => boolean {
    const [isBroken, { restraint }, { space }] = [this.feasibility.broken(), this, this.setting];
    return (point) =>
      offer?.indexOf(point) === -1 || !isPermitted(space, point) || isBroken(point) || !!restraint?.bars(point);
  }

  choose(open: OpenActions, situation?: Situation): Chance {
    return this.lottery(open, situation).draw();
  }

  lottery(open: OpenActions, situation?: Situation): Lottery {
    const { patience, restraint } = this;
    for (const { action } of overdue(patience, open)) if (this.feasibility.failed(action)) this.plan = undefined;
    const elsewhere = isSilent(patience) && !situation?.available && this.elsewhere(open);
    const old = elsewhere ? once([elsewhere]) : this.plan;
    const isBarred = restraint?.isActive && old?.distribution.some(({ action }) => restraint.bars(action));
    const plan = old && old.left > 0 && !isBarred && !situation?.available ? old : this.decide(open, situation);
    // A plan for one visitor, or for one offer, is not kept.
    this.plan = plan.left > 1 && !situation?.available ? plan : undefined;
    return { distribution: plan.distribution, draw: () => this.play(plan) };
  }

  private decide(open: OpenActions, situation: Situation | undefined): Plan {
    const [{ space, random }, { givenUp, unanswered: burst }] = [this.setting, this.patience];
    const offer = situation?.available && new PointIndex(situation.available);
    const scope = { space, random, isAvoided: this.avoidance(offer), offer: offer?.points };
    const pending = open.takenBetween(givenUp, Infinity);
    return planned(this.learner, this.pace, { ...scope, pending, burst, visitor: this.visitorIn(situation) });
  }

  private play(plan: Plan): Chance {
    const [draw, { opened }] = [drawFrom(plan.distribution, this.setting.random), this.pace];
    plan.left--;
    this.patience.unanswered++;
    const isOpening = !this.hasModel && opened.length < OPENING.apart;
    if (isOpening && !samePoint(draw.action, opened.at(-1) ?? [NaN])) opened.push(draw.action);
    return draw;
  }

  /** The best point that is known to work, other than those that have fallen silent. */
  private elsewhere(open: OpenActions): Point | undefined {
    const [isAvoided, silent] = [this.avoidance(), open.takenBetween(open.ended, Infinity)];
    const believed = new Believed(this.learner, this.visitorIn(undefined), false);
    return believed.bestTried((point) => isAvoided(point) || silent.some(({ action }) => samePoint(action, point)));
  }

  settle({ action, delay = 0, since = Infinity }: Omit<Outcome, 'reward'>): void {
    noteDelay(this.patience, delay);
    this.feasibility.worked(action, since < this.patience.givenUp);
  }

  withdraw(): void {
    this.patience.unanswered = Math.max(this.patience.unanswered - 1, 0);
  }

  fail(point: Point): void {
    this.patience.unanswered = 0;
    if (this.feasibility.failed(point)) this.plan = undefined;
  }

  private isPenalty(point: Point, reward: number): boolean {
    const { tracker } = this.learner;
    if (!tracker) return false;
    const { family, signal, dispersion, tails } = tracker.model.parameters;
    const latent = family.kind === 'normal' ? tracker.traces[tracker.traces.length - 1].latent : 0;
    const gap = (reward - family.edge) / family.unit - latent;
    const isFar = gap < -PENALTY * Math.sqrt(signal + dispersion) && !(reward >= tails[0]);
    const isStrange = isFar && (family.kind === 'normal' || !tracker.model.likelihood.admits(reward));
    return isStrange && !this.learner.pools.some((pool) => samePoint(pool.point, point));
  }

  learn(outcome: Outcome): boolean {
    const [{ learner, pace }, { version }, { action, reward, since, delay }] = [this, this.learner, outcome];
    if (this.isPenalty(action, reward)) {
      this.fail(action);
      return false;
    }
    if (since !== undefined) this.settle(outcome);
    const isChanged = learner.learn(action, reward, this.visitorIn(outcome), delay !== undefined, pace.hold);
    if (learner.version === version) return isChanged;
    for (const point of learner.penalised.splice(0)) this.fail(point);
    // With fields each reward is learned at once, and a plan for all visitors stands until it is used up.
    if (this.names.length === 0 || learner.tracker?.doubted.size !== 0) this.plan = undefined;
    return isChanged;
  }

  forget(): void {
    this.resume({ learner: new Learner(this.ground, newLearner(this.learner.state.clock)), patience: this.patience });
  }

  get rewards(): number {
    return countOf(this.learner.pools);
  }

  get hasModel(): boolean {
    return this.learner.tracker !== undefined;
  }

  get relevance(): Relevance[] {
    return relevanceOf(this.learner, this.names);
  }

  estimatesIn(situation?: Situation, isPartial: boolean = !situation?.context): Estimates {
    const [believed, { space }] = [new Believed(this.learner, this.visitorIn(situation), isPartial), this.setting];
    const best = (triedOnly: boolean = false): Point => {
      const isAvoided = this.avoidance();
      const isUnfit = (point: Point): boolean => isAvoided(point) || !!this.restraint?.doubts(point);
      const top = triedOnly ? undefined : believed.summit(isUnfit);
      // A point that cannot be vouched for gives way to one that has been tried.
      const fit = top && !this.feasibility.doubtful()(top) ? top : believed.bestTried(isUnfit);
      if (fit) return believed.surer(fit, isUnfit);
      return believed.bestTried((point) => !isPermitted(space, point)) ?? top ?? spreadOver(space, 1)[0];
    };
    return { best, predict: (point) => believed.predict(point) };
  }

  best(): Point {
    return this.estimatesIn().best();
  }

  predict(point: Point): Prediction {
    return this.estimatesIn().predict(point);
  }

  save(): Sealed {
    const { learner, pace, plan, feasibility, patience } = this;
    return sealed(learner, { pace, plan, feasibility: feasibility.state, patience });
  }

  load(stored: Sealed): void {
    this.resume(restored(stored, this.ground));
  }

  movedTo(setting: Setting, move: Move, retired: readonly Retired[]): Moved {
    const [advisor, { ground, patience }, { clock, start }] = [new AutoPolicy(setting), this, this.learner.state];
    const earlier = retired.map((one) => ({ pools: retiredPools(one.record, ground), move: one.move }));
    const back = earlier.flatMap((one) => movedAll(one.pools, one.move)).filter((pool) => pool.clock >= start);
    const [{ tracker, pools: own }, { state }] = [this.learner, this.feasibility];
    const [pools, terms] = [tracker ? new Hindsight(tracker, own).pools : own, tracker?.model.design.terms];
    const learner = Learner.replaying(advisor.ground, movedHistory(pools, move, back), clock, terms);
    advisor.resume({ learner, feasibility: { ...state, suspects: movedAll(state.suspects, move) }, patience });
    const left = [...earlier, { pools, move }].map((one) => leftBy(one.pools, one.move));
    return { advisor, left: left.map((some) => (some.length > 0 ? packed(some, ground.isCategory) : undefined)) };
  }
}

export const createAdvisor = (setting: Setting): Advisor => new AutoPolicy(setting);
