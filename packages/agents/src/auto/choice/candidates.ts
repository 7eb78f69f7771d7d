import { isIndependent, type KalmanFilter, type Point, type Space } from '#core';
import type { Pool } from '../data/pool.js';
import type { Place, RewardModel } from '../model/reward-model.js';
import { spreadOver } from '../region.js';

/** The size of a cover, which every choice passes over, and its margin in widths. */
const COVER = { perAxis: 96, most: 512, arms: 1024, margin: 0.04 };

/** Points spread over a space. Unrelated arms need none, since one untried arm stands for all. */
export function coverOf(space: Space): Point[] {
  if (isIndependent(space)) return [];
  return spreadOver(
    space,
    space.kind === 'finite' ? COVER.arms : Math.min(COVER.perAxis * space.dimension, COVER.most),
    COVER.margin,
  );
}

/** The places that one model chooses among: a cover of the space, and every point in the history. */
export class Candidates {
  readonly places: Place[] = [];
  /** The places that have had an ordinary reward. */
  readonly tried: Set<Place> = new Set();
  private readonly listed: Set<Place> = new Set();
  private readonly bounds: WeakMap<KalmanFilter, number[]> = new WeakMap();
  private read: number = 0;

  constructor(
    readonly model: RewardModel,
    cover: readonly Point[],
  ) {
    for (const point of cover) this.list(model.placeOf(point));
  }

  private list(place: Place): void {
    if (!this.listed.has(place)) this.places.push(place);
    this.listed.add(place);
  }

  /** Catches up with a history, which only grows for as long as its model lasts. */
  following(history: readonly Pool[]): this {
    for (; this.read < history.length; this.read++) {
      if (history[this.read].extreme) continue;
      const place = this.model.placeOf(history[this.read].point);
      this.list(place);
      this.tried.add(place);
    }
    return this;
  }

  /** For each place, a variance that the filter once had there, less the regrowth up to that time. */
  boundsUnder(filter: KalmanFilter): number[] {
    const bounds = this.bounds.get(filter) ?? [];
    this.bounds.set(filter, bounds);
    while (bounds.length < this.places.length) bounds.push(Infinity);
    return bounds;
  }
}
