import { sumOf, type Point } from '#core';
import { countOf, type Round } from '../history/round.js';
import { presentSegment } from '../model/hypothesis.js';
import type { Segment } from '../model/segments.js';
import type { Tracker } from '../model/tracker.js';

export interface ExplorationState {
  /** For each probe's point, the steps since it was last seen well. */
  ages: Float64Array;
  /** The regret that probes may now cost, in standard deviations of the function, for each try of a probe. */
  credit: number;
  /** What the last probe considered would have cost. */
  price: number;
  /** The share of a probe that is due whatever it costs. */
  owed: number;
  /** Changes that only a probe showed, all changes, and the steps watched. All fade, as a world may change its ways. */
  hidden: number;
  changes: number;
  steps: number;
  /** The level's jumps that it knows of. */
  jumps: number;
  /** The step of the last reward for a probe. */
  probedAt: number;
}

/** Probes go to up to this many points of the cover. */
const MOST_POINTS = 64;
/** The credit earned at a step ÷ √(the rate of hidden changes). */
const BUDGET = 0.7;
/** The most credit, that after a change in plain sight, whose search leaves nothing stale, and that after a shift. */
const CREDIT = { most: 8, search: -2, shift: 1.5 };
/** The least price of a probe, so that those near the best point are not free. */
const LEAST_PRICE = 0.3;
/** The weight of a hidden change that was seen, the prior count of them, and how fast plain changes shrink that. */
const HIDDEN = { weight: 4, prior: 0.1, shrink: 0.5 };
/** What a jump earns: in low noise, one try. */
const OWED = 0.9;
/** A jump counts once a hypothesis with this weight has it. */
const LIKELY = 0.8;
/** The counts fade over this many usual lives of a function. */
const MEMORY = 64;

/** The tries that a probe needs to show a new peak through the noise. */
const triesOf = ({ model }: Tracker): number => 1 + model.noiseRatio;

/** How much a probe at a point shows of another. A new peak may be narrower than the function's usual features. */
function sight({ model }: Tracker, point: Point, other: Point): number {
  const correlation = model.correlation(point, other);
  return correlation * correlation * correlation * correlation;
}

/**
 * Probes for changes that cannot be seen from the leader. Looking every n steps costs in proportion to 1/n and misses
 * in proportion to n · (their rate), so the best budget goes with the root of that rate.
 */
export class ForcedExploration {
  state: ExplorationState;
  private readonly stride: number;
  private readonly points: Point[];

  constructor(cover: readonly Point[]) {
    this.stride = Math.ceil(cover.length / MOST_POINTS);
    this.points = cover.filter((_, i) => i % this.stride === 0);
    const ages = new Float64Array(this.points.length);
    this.state = {
      ages,
      credit: CREDIT.search,
      price: 0,
      owed: 0,
      hidden: 0,
      changes: 0,
      steps: 0,
      jumps: 0,
      probedAt: -1,
    };
  }

  watch(tracker: Tracker, round: Round): void {
    const { state, points } = this;
    const [steps, tries] = [countOf(round), triesOf(tracker)];
    for (let i = 0; i < points.length; i++) {
      state.ages[i] += steps;
      for (const { point, count } of round.pools)
        state.ages[i] *= 1 - Math.min(count / tries, 1) * sight(tracker, point, points[i]);
    }
    const kept = Math.exp(-steps / (MEMORY * tracker.usualLife));
    state.hidden *= kept;
    state.changes *= kept;
    state.steps = kept * state.steps + steps;
    // Where most changes are plain to see, those that a probe met first were mostly luck.
    const hidden =
      (HIDDEN.weight * state.hidden ** 2) / Math.max(state.changes, 1) +
      HIDDEN.prior / (1 + HIDDEN.shrink * (state.changes - state.hidden));
    const rate = hidden / (state.steps + tracker.usualLife);
    state.credit = Math.min(state.credit + BUDGET * steps * Math.sqrt(rate / tries), CREDIT.most);
    const { jump: jumps } = presentSegment(tracker.leader).counts;
    if (jumps === state.jumps || tracker.leader.weight < LIKELY) return;
    if (jumps > state.jumps) this.noteJump();
    state.jumps = jumps;
  }

  /** From one point, a jump of the level looks just like a new function. */
  noteJump(): void {
    this.state.owed = OWED;
  }

  noteChange({ kind, start }: Segment, isPlain: boolean): void {
    const { state } = this;
    state.changes++;
    const wasHidden = !isPlain && state.probedAt >= start - 1;
    state.hidden += Number(wasHidden);
    state.credit = kind === 'shift' ? CREDIT.shift : wasHidden ? 0 : CREDIT.search;
    state.price = state.owed = 0;
  }

  /** Charges for one try of the last probe. */
  pay(tracker: Tracker): void {
    const { state } = this;
    if (state.owed > 0) state.owed -= 1 / triesOf(tracker);
    else state.credit -= state.price / triesOf(tracker);
  }

  /**
   * The point that would refresh the most for its cost, once the budget covers that.
   *
   * @param gaps - Those of the cover's points to the leader.
   */
  probe(tracker: Tracker, gaps: readonly number[], isAvoided: (point: Point) => boolean): Point | undefined {
    const { state, points } = this;
    if (state.owed <= 0 && state.credit <= state.price) return undefined;
    const offers = points.map((point, i) => ({
      point,
      cost: Math.min(Math.abs(gaps[i * this.stride]) / Math.sqrt(tracker.model.signal), 6) + LEAST_PRICE,
      gain: isAvoided(point) ? 0 : sumOf(points, (other, j) => state.ages[j] ** 2 * sight(tracker, point, other)),
    }));
    const { point, cost, gain } = offers.reduce((best, offer) =>
      offer.gain / offer.cost > best.gain / best.cost ? offer : best,
    );
    state.price = cost;
    return (state.owed > 0 || cost <= state.credit) && gain > 0 ? point : undefined;
  }
}
