import type { Space, Work } from '#core';
import { NO_LIMITS, screened, type Limits } from './data/extremes.js';
import { arePiled, type Pool } from './data/pool.js';
import { tidied } from './model/memory.js';
import { Tracker, YOUNG, type Conclusion, type TrackerState } from './model/tracker.js';

/** All that a refit starts from, so that one under way can be stored, and done again up to where it was. */
export interface Order {
  /** The pools that the history had, and the rewards that the steady model had seen. */
  readonly length: number;
  readonly age: number;
  readonly steady: TrackerState | null;
  readonly drifting: TrackerState | null;
  /** Whether the drifting model acts, and whether its parameters are to be fitted. */
  readonly drifts: boolean;
  readonly fitsDrift: boolean;
  readonly ruledOut: readonly Conclusion[];
}

export interface Refitted {
  readonly history: Pool[];
  readonly limits: Limits;
  readonly steady: Tracker | undefined;
  readonly drifting: Tracker | undefined;
}

/** The drifting model has more parameters, and waits for this many rewards. */
const DRIFT_FROM = 16;

export const ordinary = (history: readonly Pool[]): Pool[] => history.filter(({ extreme }) => !extreme);

/**
 * Tidies the history, fits both models to it, and then shows them the pools that have come meanwhile.
 *
 * @param growing - The history in use, which only grows until this is done.
 */
export function* refitted(
  space: Space,
  without: string | undefined,
  order: Order,
  growing: readonly Pool[],
): Work<Refitted> {
  const { length, drifts, ruledOut } = order;
  const { history, limits } = screened(tidied(space, growing.slice(0, length), order.steady, order.drifting, drifts));
  yield 2 * length;
  const pools = ordinary(history);
  const anew = without !== 'refits' || order.age < 2 * YOUNG;
  const steady = yield* Tracker.fitted(space, false, pools, order.steady, !drifts, anew);
  // A run of zeros would pass for a noiseless drift. The steady model follows such rewards by shifts.
  const mayDrift = steady && steady.age >= DRIFT_FROM && without !== 'drift' && !(steady.isLoud && arePiled(pools));
  const drifting = mayDrift
    ? yield* Tracker.fitted(space, true, pools, order.drifting, drifts, anew && order.fitsDrift)
    : undefined;
  for (let next = length; next < growing.length; next++) {
    const pool = growing[next];
    history.push(pool);
    if (!pool.extreme) for (const tracker of [steady, drifting]) tracker?.observe(pool, ruledOut);
    yield 60;
  }
  return { history, limits: steady ? limits : NO_LIMITS, steady, drifting };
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
const DELAY = { share: 1 / 8, most: 32 };

/** A refit that is spread over the next few rewards, so that no one step is slow. The old models serve meanwhile. */
export class Refit {
  private readonly work: Work<Refitted>;
  /** The result, if the work took fewer parts than its stored state had done, as it may in another release. */
  private readonly early: Refitted | undefined;

  constructor(
    space: Space,
    without: string | undefined,
    readonly state: RefitState,
    growing: readonly Pool[],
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
