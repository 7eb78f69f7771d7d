import type { Point, Space } from '#core';
import { sumOf, type Pool } from '../data/pool.js';
import type { Segment } from '../model/segments.js';
import type { Tracker } from '../model/tracker.js';
import { spreadOver } from '../region.js';

export interface PatrolState {
  /** For each post, the steps since it was last seen well. */
  ages: Float64Array;
  /** The regret that probes may now cost, in standard deviations of the function for each step of a probe. */
  credit: number;
  /** What the last probe considered would have cost. */
  price: number;
  /** Changes that only a probe showed, all changes, and the steps watched. All fade, as a world may change its ways. */
  hidden: number;
  changes: number;
  steps: number;
  /** The time of the last reward for a probe. */
  probedAt: number;
}

const MOST_POSTS = 64;
/** The credit earned at a step ÷ √(the rate of hidden changes). */
const BUDGET = 0.7;
const MOST_CREDIT = 8;
/** The credit after a search of the whole space, which leaves nothing stale, and after what may be only a shift. */
const CREDIT_AFTER = { search: -2, shift: 1.5 };
/** The least price of a probe, so that those near the best point are not free. */
const LEAST_PRICE = 0.3;
/** The weight of a hidden change that was seen, the prior count of them, and how fast plain changes shrink that. */
const HIDDEN = { weight: 4, prior: 0.1, shrink: 0.5 };
/** The counts fade over this many usual lives of a function. */
const MEMORY = 64;

/** The rewards that a probe needs to show a new peak through the noise. */
export const probeLength = (tracker: Tracker): number => Math.round(1 + tracker.noiseRatio);

/**
 * Forced exploration, for changes that cannot be seen from the present best point. Looking every n steps costs in
 * proportion to 1/n and misses in proportion to n · (their rate), so the best budget goes with the root of that rate.
 */
export class Patrol {
  state: PatrolState;
  private readonly posts: Point[];

  constructor(space: Space) {
    this.posts = spreadOver(space, MOST_POSTS * Math.min(space.dimension, 2));
    this.state = {
      ages: new Float64Array(this.posts.length),
      credit: CREDIT_AFTER.search,
      price: 0,
      hidden: 0,
      changes: 0,
      steps: 0,
      probedAt: -1,
    };
  }

  /** How much a probe at a point shows of a post. A new peak may be narrower than the function's usual features. */
  private sight({ model }: Tracker, point: Point, post: Point): number {
    const correlation = model.correlation(point, post);
    return correlation * correlation * correlation * correlation;
  }

  watch(tracker: Tracker, { point, count }: Pool): void {
    const { state } = this;
    const length = probeLength(tracker);
    const share = Math.min(count / length, 1);
    this.posts.forEach(
      (post, i) => (state.ages[i] = (state.ages[i] + count) * (1 - share * this.sight(tracker, point, post))),
    );
    const kept = Math.exp(-count / (MEMORY * tracker.usualLife));
    for (const name of ['hidden', 'changes', 'steps'] as const) state[name] *= kept;
    state.steps += count;
    // Where most changes are plain to see, those that a probe met first were mostly luck.
    const hidden =
      (HIDDEN.weight * state.hidden ** 2) / Math.max(state.changes, 1) +
      HIDDEN.prior / (1 + HIDDEN.shrink * (state.changes - state.hidden));
    const rate = hidden / (state.steps + tracker.usualLife);
    state.credit = Math.min(state.credit + BUDGET * count * Math.sqrt(rate / length), MOST_CREDIT);
  }

  noteChange({ kind, start }: Segment): void {
    const { state } = this;
    state.changes++;
    state.hidden += Number(state.probedAt >= start - 1);
    state.credit = kind === 'shift' ? CREDIT_AFTER.shift : CREDIT_AFTER.search;
    state.price = 0;
  }

  /** A probe has found a better point than the best one known. */
  noteFind(): void {
    this.state.hidden++;
    this.state.changes++;
  }

  /** The post that would refresh the most for its cost, once the budget covers that. */
  probe(tracker: Tracker, isAvoided: (point: Point) => boolean): Point | undefined {
    const { state, posts } = this;
    if (state.credit <= state.price) return undefined;
    const { model, leader } = tracker;
    const means = model.meansUnder(
      leader.filter,
      posts.map((post) => model.placeOf(post)),
    );
    const top = Math.max(...means);
    const offers = posts.map((post, i) => ({
      post,
      cost: Math.min((top - means[i]) / Math.sqrt(model.signal), 6) + LEAST_PRICE,
      gain: isAvoided(post) ? 0 : sumOf(posts, (other, j) => state.ages[j] ** 2 * this.sight(tracker, post, other)),
    }));
    const { post, cost, gain } = offers.reduce((best, offer) =>
      offer.gain / offer.cost > best.gain / best.cost ? offer : best,
    );
    state.price = cost;
    if (cost > state.credit) return undefined;
    state.credit -= cost;
    return gain > 0 ? post : undefined;
  }
}
