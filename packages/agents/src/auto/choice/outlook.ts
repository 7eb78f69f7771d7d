// What the likely stories expect of each site, for one visitor.
import { sumOf, type Point } from '#core';
import { GAP } from '../constants.js';
import type { Belief } from '../learner/model/belief.js';
import type { Features, Sparse } from '../learner/model/design.js';
import type { Model } from '../learner/model/model.js';
import type { Tracker } from '../learner/model/tracker.js';

/** A story with less of the weight is not asked. */
const SLIGHT = 0.003;

export class Outlook {
  readonly model: Model;
  readonly stories: { readonly belief: Belief; readonly weight: number }[];
  /** The level, and the function at each site. */
  readonly level: number;
  readonly heights: number[];
  private interpolating: number[] | undefined;

  /** @param power - Of the stories' weights. Above 1, a choice follows the likeliest more than its chance warrants. */
  constructor(
    readonly tracker: Tracker,
    readonly features: Features,
    power: number = GAP.power,
  ) {
    const total = sumOf(tracker.beam, ({ weight }) => weight ** power);
    const stories = tracker.beam.map(({ belief, weight }) => ({ belief, weight: weight ** power / total }));
    const likely = stories.filter(({ weight }) => weight > SLIGHT);
    likely[0].weight += 1 - sumOf(likely, ({ weight }) => weight);
    [this.model, this.stories] = [tracker.model, likely];
    this.level = this.expected((belief) => belief.meanOf(features.level));
    this.heights = this.model.sites.points.map((_, site) => this.expected((belief) => belief.heightAt(site, features)));
  }

  expected(read: (belief: Belief) => number): number {
    let sum = 0;
    for (const { belief, weight } of this.stories) sum += weight * read(belief);
    return sum;
  }

  /** The function at a point that has these correlations with the sites. */
  heightBy(correlations: readonly number[]): number {
    const { factor } = this.model.sites;
    this.interpolating ??= factor.backSolve(factor.whiten(this.heights.slice()));
    return sumOf(this.interpolating, (weight, site) => weight * correlations[site]);
  }

  /** The function at such a point as a sum over the sites, and the variance that they leave open. */
  locate(correlations: readonly number[]): { sum: Sparse; open: number } {
    const { weights, residual } = this.model.sites.project(correlations);
    return { sum: { at: [...weights.keys()], values: weights }, open: residual * this.model.signalFor(this.features) };
  }
}

/** The index of the highest point that is not barred, or −1. Asking is costly, so it asks about few. */
export function highestOf(points: readonly Point[], heights: number[], isBarred: (point: Point) => boolean): number {
  const best = heights.indexOf(Math.max(...heights));
  if (best >= 0 && !isBarred(points[best])) return best;
  return [...heights.keys()].sort((a, b) => heights[b] - heights[a]).find((i) => !isBarred(points[i])) ?? -1;
}
