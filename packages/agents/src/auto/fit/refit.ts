import type { Space, Work } from '#core';
import { NO_LIMITS, screened, type Limits } from '../history/extremes.js';
import { ordinary, type Round } from '../history/round.js';
import { isAside, type Account } from '../model/hypothesis.js';
import { RewardModel } from '../model/reward-model.js';
import { firstSegment, occupied, withoutTransients } from '../model/segments.js';
import { carriedOver, kurtosis } from '../model/surprises.js';
import { Tracker, YOUNG, type Conclusion, type TrackerState } from '../model/tracker.js';
import type { Part } from '../parts.js';
import { tidied } from './memory.js';
import { chanceOfChange, fitMotion } from './motion.js';
import { binned, repeatsIn, type Repeat } from './repeats.js';
import { fitShape } from './shape.js';

/** The repeats among the rounds before some step. */
export interface Scatters {
  readonly repeats: readonly Repeat[];
  readonly until: number;
}

/** All that a refit starts from, so that one under way can be stored, and done again up to where it was. */
export interface Order {
  /** Whether the parameters are fitted anew. Otherwise it only makes room, in the history and in the basis. */
  readonly fits: boolean;
  /** The rounds that the history had, and the rewards that the model had seen. */
  readonly length: number;
  readonly age: number;
  readonly tracker: TrackerState | null;
  readonly ruledOut: readonly Conclusion[];
  readonly scatter: Scatters;
  /** If present, the changes after this step are to be tested. */
  readonly testsAfter?: number;
}

export interface Refitted {
  readonly history: Round[];
  readonly limits: Limits;
  readonly scatter: Scatters;
  readonly tracker: Tracker | undefined;
  /** The probability of the changes that were tested. */
  readonly verdict: number | undefined;
}

/** An account is dropped at this share of the leader's weight. */
const NEGLIGIBLE = 0.01;

/** The accounts with one more, which takes its weight from them all. */
function joinedBy(accounts: readonly Account[], added: Account): Account[] {
  const all = [added, ...accounts.map((one) => ({ ...one, weight: (1 - added.weight) * one.weight }))];
  all.sort((a, b) => b.weight - a.weight);
  return all.filter(({ weight }) => weight > NEGLIGIBLE * all[0].weight);
}

/** Fits the parameters to some rounds, as the last tracker understood them. Undefined if all their rewards are equal. */
function* fitted(
  space: Space,
  without: Part | undefined,
  { tracker: last, age, fits }: Order,
  model: RewardModel | undefined,
  rounds: readonly Round[],
  repeats: readonly Repeat[],
): Work<Tracker | undefined> {
  const born = last?.born ?? rounds[0].step;
  let accounts: Account[] = last?.accounts.map(({ segments, surprises, weight }) => ({
    // A slice has no spare room.
    segments: occupied(segments, rounds).slice(),
    surprises: carriedOver(surprises).slice(),
    weight,
  })) ?? [{ segments: [firstSegment(born)], surprises: [], weight: 1 }];
  const [leader] = accounts;
  const taken = rounds.filter((round) => !isAside(leader, round));
  let parameters = last?.parameters;
  if (fits && taken.length > 0 && (without !== 'refits' || age < 2 * YOUNG)) {
    const tails = kurtosis(leader.surprises, rounds[rounds.length - 1].step, born);
    const data = {
      space,
      rounds: taken,
      segments: leader.segments,
      repeats,
      kurtosis: tails,
      links: without !== 'link',
    };
    parameters = (yield* fitShape(data, model)) ?? parameters;
    if (parameters && age >= YOUNG) {
      const motion = yield* fitMotion(space, parameters, taken, leader, without);
      parameters = motion.parameters;
      if (motion.simpler) accounts = joinedBy(accounts, motion.simpler);
    }
  }
  return parameters && (yield* Tracker.withParameters(space, { parameters, born, accounts }, rounds));
}

/** Transients go first, or rounds of another function could be merged into one and then be taken for noise. */
function steadied(order: Order): Order {
  const { tracker, age } = order;
  if (!tracker) return order;
  const accounts = tracker.accounts.map((one) => ({ ...one, segments: withoutTransients(one.segments, age) }));
  return { ...order, tracker: { ...tracker, accounts } };
}

/**
 * Tidies the history, fits the model to it, and then shows it the rounds that have come meanwhile.
 *
 * @param growing - The history in use, which only grows until this is done.
 */
export function* refitted(
  space: Space,
  without: Part | undefined,
  given: Order,
  growing: readonly Round[],
): Work<Refitted> {
  const order = steadied(given);
  const { length, tracker: last, ruledOut, testsAfter } = order;
  const model = last ? new RewardModel(last.parameters, space) : undefined;
  const tidy = yield* tidied(space, growing.slice(0, length), model, last?.accounts ?? []);
  const { history, limits } = screened(tidy, last ? last.born + YOUNG : Infinity);
  yield 2 * length;
  const leader = last?.accounts[0] ?? { segments: [firstSegment(0)], surprises: [] };
  const extremes = new Set(history.filter(({ extreme }) => extreme).map(({ step }) => step));
  const isFresh = (round: Round): boolean =>
    round.step >= order.scatter.until && !extremes.has(round.step) && !isAside(leader, round);
  const repeats = [
    ...order.scatter.repeats,
    ...repeatsIn(ordinary(growing.slice(0, length)).filter(isFresh), leader.segments),
  ];
  let tracker = yield* fitted(space, without, order, model, ordinary(history), repeats);
  let verdict: number | undefined;
  if (tracker && testsAfter !== undefined) {
    const {
      model: { parameters },
      leader: account,
    } = tracker;
    const taken = ordinary(history).filter((round) => !isAside(account, round));
    verdict = taken.length > 0 ? yield* chanceOfChange(space, parameters, taken, account, without, testsAfter) : 0;
  }
  // Until rounds merge, their repeats can be counted afresh, as the latest account has them.
  const scatter =
    tidy.length < length ? { repeats: binned(repeats), until: growing[length - 1].step + 1 } : order.scatter;
  for (let next = length; next < growing.length; next++) {
    history.push(growing[next]);
    if (!growing[next].extreme && !tracker?.observe(growing[next], ruledOut)) tracker = undefined;
    yield 60;
  }
  return { history, limits: tracker ? limits : NO_LIMITS, scatter, tracker, verdict };
}

export interface RefitState extends Order {
  /** The parts that are done, their cost, and the rewards that have come since it began. */
  parts: number;
  cost: number;
  waited: number;
}

/** In the units of {@link Work}. A smaller fit is done at once. */
const LEAST_BUDGET = 350;
/** A fit is ready within this share of the model's age, and this many rewards. */
const DELAY = { share: 1 / 4, most: 40 };

/** A refit that is spread over the next few rewards, so that no one step is slow. The old model serves meanwhile. */
export class Refit {
  private readonly work: Work<Refitted>;
  /** The result, if the work took fewer parts than its stored state had done, as it may in another release. */
  private readonly early: Refitted | undefined;

  constructor(
    space: Space,
    without: Part | undefined,
    readonly state: RefitState,
    growing: readonly Round[],
  ) {
    this.work = refitted(space, without, state, growing);
    for (let part = 0; part < state.parts && !this.early; part++) {
      const step = this.work.next();
      if (step.done) this.early = step.value;
    }
  }

  /** Does one reward's share. @param lastCost - That of the fit before, which says how large a share must be. */
  advance(lastCost: number): Refitted | undefined {
    const { state, early } = this;
    if (early) return early;
    const left = Math.min(DELAY.share * state.age, DELAY.most) - state.waited++;
    const expected = Math.max(1.5 * lastCost - state.cost, state.cost / 2);
    for (
      const until = left <= 1 ? Infinity : state.cost + Math.max(LEAST_BUDGET, expected / left);
      state.cost < until;
      state.parts++
    ) {
      const step = this.work.next();
      if (step.done) return step.value;
      state.cost += step.value;
    }
    return undefined;
  }
}
