import { sumOf, type Point } from '#core';
import { ANYONE, averageOf, joined, revised, withEvent, type Pool } from '../history/pool.js';
import type { Belief } from '../model/belief.js';
import { WANDER } from '../model/design.js';
import { Model } from '../model/model.js';
import { Sites } from '../model/sites.js';
import type { Trace, Tracker } from '../model/tracker.js';
import type { StoredWatches } from '../model/watches.js';

/** What a tracker knew at one moment. A fit works from this alone, so the tracker can go on meanwhile. */
export class Hindsight {
  readonly model: Model;
  /** The likeliest belief, and those about its last two functions. */
  readonly beliefs: Belief[];
  readonly watches: StoredWatches;
  /** The history with the likeliest story's events, and what was expected of each of those pools. */
  readonly pools: Pool[];
  readonly traces: Map<Pool, Trace>;

  constructor({ model, top, watches, traces }: Tracker, history: readonly Pool[]) {
    this.model = new Model(model.parameters, new Sites(model.sites.kernel, model.sites.points));
    this.beliefs = [top, ...top.past.slice(0, 2)].map(({ belief }) => belief.copy().catchUp());
    this.watches = watches.save();
    const events = new Map(top.chapters().map(({ index, event }) => [index, event]));
    this.pools = history.map((pool, i) => withEvent(pool, events.get(i)));
    this.traces = new Map(this.pools.map((pool, i) => [pool, traces[i]]));
  }

  /** The function that all visitors share. */
  heightAt(point: Point): number {
    return this.beliefs[0].mean[this.model.levels + this.model.functions * this.model.sites.nearestTo(point)];
  }

  /** What a visitor adds to the level. */
  private levelFor(pool: Pool): number {
    const { at, values } = this.model.design.encode(this.model.levels > WANDER + 1 ? pool : ANYONE).level;
    return sumOf(at, (index, i) => (index > WANDER ? values[i] * this.beliefs[0].mean[index] : 0));
  }

  /** The mean of the level's wander over some pools. */
  wanderOver(pools: readonly Pool[]): number {
    const known = pools.filter((pool) => this.traces.has(pool));
    return averageOf(known, (pool) => Number(this.traces.get(pool)?.wander)) || 0;
  }

  /** Some pools as one, as they would have been at another's point, for its visitor and at one level. */
  merged(pools: readonly Pool[], target: Pool, wander: number = this.wanderOver(pools)): Pool {
    const [{ likelihood }, level] = [this.model, wander + this.levelFor(target)];
    const offsets = pools.map((pool) => {
      const rise = pool.point === target.point ? 0 : this.heightAt(pool.point) - this.heightAt(target.point);
      return (this.traces.get(pool)?.wander ?? wander) + this.levelFor(pool) - level + rise;
    });
    const { weight, mean: plain } = joined(pools);
    const latent = likelihood.link(likelihood.standard(plain), weight) - averageOf(pools, (_, i) => offsets[i]);
    // The one pool has the score and the information of the many.
    const [mean, means] = [likelihood.mean(latent), offsets.map((offset) => likelihood.mean(latent + offset))];
    const informations = pools.map((pool, i) => pool.weight * likelihood.information(means[i]));
    const misses = pools.map((pool, i) => (likelihood.standard(pool.mean) - means[i]) / likelihood.slope(means[i]));
    const score = sumOf(misses, (miss, i) => informations[i] * miss);
    const information = sumOf(informations, (one) => one);
    const reward = likelihood.reward(mean + (likelihood.slope(mean) * score) / information);
    return revised(target, { mean: reward, weight: information / likelihood.information(mean) });
  }
}
