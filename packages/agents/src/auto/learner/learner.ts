// The one learner: rewards go into rounds, rounds into the history and the tracker, and now and then all is fitted anew.
import { DAY, finished, samePoint, type Point, type Work } from '#core';
import { SEARCH, SUBSET } from '../constants.js';
import { Hindsight } from './fit/hindsight.js';
import { beyondGulf } from './fit/outliers.js';
import type { Search } from './fit/parameters.js';
import { NO_TERMS, built, refitted, roomOf, type Fit, type Ground, type Refitted } from './fit/refit.js';
import { shortened } from './fit/shorten.js';
import { UNPAIRED, countOf, kept, poolOf, revised, type Pool, type Visitor } from './history/pool.js';
import { addTo, type Round } from './history/round.js';
import { extended, isSorted, type SortedRun } from './history/sorted-run.js';
import { newClock, noteTime, stepsUntil, type StepClock } from './history/step-clock.js';
import type { Tracker } from './model/tracker.js';
import { hasSureChange } from './sure-change.js';

export interface LearnerState {
  history: Pool[];
  readonly round: Round;
  readonly clock: StepClock;
  sweep?: SortedRun;
  fit?: Fit;
  /** A fit that is under way: the pools that it began with, its search, and the turns that it has had. */
  order?: { readonly length: number; readonly search: Search; turns: number };
  /** Counted in rewards: the first, the last search, and the next. */
  readonly born: number;
  searchedAt: number;
  due: number;
  /** On the clock: the first reward, and the last report. */
  readonly start: number;
  reported: number;
}

export function newLearner(clock: StepClock = newClock(), history: Pool[] = []): LearnerState {
  const [born, start] = [clock.rewards - countOf(history), history[0]?.clock ?? clock.now];
  const round = { pools: [], count: 0, latest: [] };
  return { history, round, clock, born, searchedAt: born, due: born, start, reported: clock.now };
}

/** The microseconds, roughly, that a fit gets with each round. The old tracker serves until it is done. */
const TURN = 6000;
/** A round ends when its times span this long. A reward that costs this many nats is kept out of it. */
const ROUND = { longest: DAY / 24, odd: 6 };
/** Until this many rewards, a few wild ones could spoil the fit. Without refits, nothing is searched for after them. */
const YOUNG = 40;
/** A fit makes room once the history or the sites have grown by this much. */
const GROWTH = { pools: 300, sites: 24 };
/** The searches of a history from elsewhere. Each starts from the last, as they would have over time. */
const PASSES = 4;

export class Learner {
  tracker: Tracker | undefined;
  /** Counts what has been learned, for whatever was worked out from it. */
  version: number = 0;
  /** Points whose rewards have proved to be penalties, and are no longer in the history. Their owner takes them. */
  readonly penalised: Point[] = [];
  private job: Work<Refitted | undefined> | undefined;

  constructor(
    readonly ground: Ground,
    readonly state: LearnerState = newLearner(),
  ) {
    const { fit, order, history } = state;
    this.tracker = fit && finished(built(ground, fit, history.slice(0, order?.length)));
    if (!order) return;
    this.begin(order.search, order.length);
    while (state.order && state.order.turns < order.turns) this.turn();
    for (const pool of history.slice(order.length)) this.tracker?.learn(pool);
  }

  /** @param terms - Those that shaped the choices. A history that follows them shows little of their worth. */
  static replaying(ground: Ground, history: Pool[], clock: StepClock, terms?: Search['terms']): Learner {
    const learner = new Learner(ground, newLearner(clock, history));
    for (let pass = 0; pass < PASSES && learner.isOpened; pass++) {
      learner.begin({ age: clock.now - learner.state.start, terms });
      while (learner.job) learner.turn();
    }
    return learner;
  }

  get age(): number {
    return this.state.clock.rewards - this.state.born;
  }

  /** Whether there are enough rewards for a first model. */
  private get isOpened(): boolean {
    return this.age >= Math.min(4 + 2 * this.ground.space.dimension, 16);
  }

  get pools(): Pool[] {
    return [...this.state.history, ...this.state.round.pools];
  }

  /** Whether a reward would stand out in a round, or has a point that the model does not know. */
  private isOdd(pool: Pool): boolean {
    if (!this.tracker) return true;
    const { model, top, doubted } = this.tracker;
    const [{ likelihood }, site, features] = [model, model.sites.index.indexOf(pool.point), model.design.encode(pool)];
    if (site < 0 || doubted.has(site) || !likelihood.admits(pool.mean)) return true;
    const mean = likelihood.mean(top.belief.meanOf(features.level) + top.belief.heightAt(site, features));
    return likelihood.loss(likelihood.standard(pool.mean), mean) > ROUND.odd * model.dispersionAt(site);
  }

  /** Returns whether a change has just become sure. `length` is the rewards that make a round. */
  learn(point: Point, reward: number, visitor: Visitor, wasAsked: boolean, length: number): boolean {
    const [{ state, version }, { clock, round }] = [this, this.state];
    state.sweep = wasAsked ? undefined : extended(state.sweep, point);
    const steps = isSorted(state.sweep) ? 0 : stepsUntil(clock, visitor.time);
    const pool = poolOf(point, reward, clock.now + steps, visitor);
    const isAlone = length === 1 || visitor.values.length > 0 || this.isOdd(pool);
    if (isAlone || Math.abs((visitor.time ?? 0) - (round.pools[0]?.time ?? 0)) > ROUND.longest) this.close();
    clock.now += steps;
    noteTime(clock, visitor.time);
    addTo(round, pool, clock.rewards);
    if (round.count >= length || isAlone) this.close();
    return this.version !== version && this.review();
  }

  private close(): void {
    const { history, round, clock } = this.state;
    for (const pool of round.pools.splice(0).sort((a, b) => b.count - a.count)) {
      history.push(pool.clock === clock.now ? pool : revised(pool, { clock: clock.now }));
      this.tracker?.learn(history[history.length - 1]);
      this.version++;
    }
    round.count = 0;
  }

  /** Fits if that is due, and returns whether there is a change to report. */
  private review(): boolean {
    const [{ state }, { start, reported }] = [this, this.state];
    if (!state.order) this.order();
    // A change of units begins as a change of the function, which may have been reported already.
    const isRestart = this.turn() && reported < state.history[0].clock - YOUNG;
    const isNews = isRestart || (!!this.tracker && hasSureChange(this.tracker, state.history, start, reported));
    if (isNews) state.reported = state.clock.now;
    return isNews;
  }

  /** Whether it needs room. Or, if rested: the last reward fits no story, changes come thicker, or one has had time to show. */
  private isOutgrown(isRested: boolean): boolean {
    const [{ tracker }, { history, fit, reported }] = [this, this.state];
    if (!tracker || !fit) return false;
    if (tracker.model.sites.points.length > fit.points.length + GROWTH.sites) return true;
    if (history.length > fit.watched + Math.max(GROWTH.pools, fit.watched)) return true;
    const [{ top, model }, last, { clock }] = [tracker, history[history.length - 1], history[fit.watched - 1]];
    const isStormy = top.chapters(clock).length > 1 + top.chapters().length / 3;
    const isShown = clock < reported + YOUNG && reported + YOUNG <= last.clock;
    return isRested && (isStormy || isShown || tracker.isBaffled || !model.likelihood.admits(last.mean));
  }

  private order(): void {
    const { state, tracker, ground, age } = this;
    const { history, clock, searchedAt, due } = state;
    // A reward that is in doubt is played again first.
    if (tracker?.doubted.has(tracker.model.sites.index.indexOf(history[history.length - 1].point))) return;
    const isRested = clock.rewards > searchedAt + Math.min(10 + (due - searchedAt) / 10, age / 4);
    if (!this.isOpened || !(clock.rewards >= due || this.isOutgrown(isRested))) return;
    if (history.length <= YOUNG) this.screen();
    const isFrozen = ground.without === 'refits' && age > YOUNG;
    const allowance = isFrozen ? 0 : SEARCH.first + SEARCH.work * (clock.rewards - searchedAt);
    this.begin({ age: clock.now - state.start, allowance });
  }

  private screen(): void {
    const { state } = this;
    const { glitch, penalties } = beyondGulf(state.history);
    const apart = glitch ? [glitch] : penalties;
    if (apart.length === 0) return;
    // Their neighbours in time have pairs with them.
    const cleaned = (pool: Pool): Pool =>
      apart.some(({ point }) => samePoint(point, pool.point)) ? revised(pool, UNPAIRED) : pool;
    state.history = kept(state.history, (pool) => !apart.includes(pool)).map(cleaned);
    [state.round.latest, state.fit, this.tracker] = [[], undefined, undefined];
    this.penalised.push(...penalties.map(({ point }) => point));
  }

  private begin(search: Search, length: number = this.state.history.length): void {
    const history = this.state.history.slice(0, length);
    const hindsight = this.tracker && new Hindsight(this.tracker, history);
    this.state.order = { length, search, turns: 0 };
    this.job = this.caughtUp(refitted(this.ground, hindsight?.pools ?? history, search, hindsight), length);
  }

  /** A fit, whose tracker then learns the pools that have come since it began. */
  private *caughtUp(fit: Work<Refitted | undefined>, from: number): Work<Refitted | undefined> {
    const [result, { history }] = [yield* fit, this.state];
    for (let i = from; result && i < history.length; i++) yield result.tracker.learn(history[i]);
    return result;
  }

  /** Gives a fit its turn, and returns whether it has ended in a restart. */
  private turn(): boolean {
    const { job, state } = this;
    if (!job || !state.order) return false;
    let [step, work] = [job.next(), 0];
    while (!step.done && (work += step.value) < TURN) step = job.next();
    state.order.turns++;
    if (step.done) this.adopt(state.order.length, step.value);
    return step.done === true && step.value?.isRestart === true;
  }

  private adopt(length: number, result: Refitted | undefined): void {
    const [{ state, age }, room] = [this, roomOf(this.ground)];
    [state.order, this.job] = [undefined, undefined];
    if (!result) {
      state.due = state.clock.rewards + Math.min(Math.floor(age / 20), YOUNG);
      if (!state.fit && length > 2 * (room.raw + room.merged))
        state.history = finished(shortened(state.history, room, NO_TERMS));
      return;
    }
    const [{ fit, history, tracker }, since] = [result, state.history.slice(length)];
    [state.fit, state.history, this.tracker] = [fit, [...history, ...since], tracker];
    this.version++;
    const longest = Math.max(fit.parameters.life, SEARCH.later * countOf(history), history.length);
    // A search may find that few of the axes matter, which is worth knowing soon.
    const growth = SEARCH.growth / (tracker.model.sites.kernel.isVast && age < SUBSET.soon ? 2 : 1);
    const wait = Math.min(Math.max(growth * Math.min(age, 2 * countOf(history)), 3), longest);
    [state.searchedAt, state.due] = [state.clock.rewards, state.clock.rewards + wait];
  }
}
