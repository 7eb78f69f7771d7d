// What a try and a look are worth, beside what they cost.
import { samePoint, sumOf, type Point } from '#core';
import type { Pending } from '../../live/policy.js';
import { FINDING, GAP, HIDDEN, LOOK, SERVES, TRY } from '../constants.js';
import type { Belief } from '../learner/model/belief.js';
import type { Outlook } from './outlook.js';

/** The expected excess over 0. Its tails are wider than a normal's, since the deviation is itself an estimate. */
export function excess(mean: number, deviation: number, tail: number = GAP.tail): number {
  const t = Math.abs(mean) / deviation;
  return Math.max(mean, 0) + (0.4 * deviation * Math.exp((-t * t) / (2 + tail * t))) / (1 + 1.25 * t + 0.7 * t * t);
}

/** A point that might be played in the leader's place. Its site is −1 if it is none, and its correlation is the prior's. */
export interface Rival extends Readonly<Record<'site' | 'height' | 'correlation', number>> {
  readonly point: Point;
  /** The mean and the variance of its gap to the leader. */
  gapIn(belief: Belief): [number, number];
}

export class Contest {
  /** The mean at the leader, and the standard deviation of the function. */
  readonly best: number;
  readonly deviation: number;
  private readonly rate: number;
  private readonly horizon: number;

  constructor(
    readonly outlook: Outlook,
    readonly leader: number,
    readonly pending: readonly Pending[],
  ) {
    const { model, tracker, level, heights, features } = outlook;
    const returns = tracker.top.past.length > 0 ? tracker.hazardOf('return') : 0;
    this.best = model.likelihood.mean(level + heights[leader]);
    this.deviation = Math.sqrt(model.signalFor(features));
    this.rate = tracker.hazardOf('replace') + FINDING.returns * returns + FINDING.nudges * tracker.hazardOf('nudge');
    const personal = model.design.isPersonal ? SERVES.personal / (1 + (model.design.numbers / SERVES.numbers) ** 2) : 1;
    this.horizon = FINDING.horizon * (model.sites.kernel.isVast ? SERVES.vast : 1) * personal;
  }

  /** What a play gives up, on the latent scale. Where the link bends, doubt makes it dearer or cheaper. */
  private costOf(height: number, doubt: number = 0): number {
    const [{ likelihood }, latent] = [this.outlook.model, this.outlook.level + height];
    const mean = (likelihood.mean(latent + doubt) + likelihood.mean(latent - doubt)) / 2;
    return Math.max(this.best - mean, 0) / likelihood.slope(this.best);
  }

  /** The rewards that are awaited from a point and its neighbours, as far as they tell of its gap to the leader. */
  private awaitedAt(point: Point): number {
    const { kernel, points } = this.outlook.model.sites;
    const apart = 1 - kernel.correlation(point, points[this.leader]);
    const shareOf = (action: Point): number => Math.max(1 - (1 - kernel.correlation(action, point)) / apart || 0, 0);
    return sumOf(this.pending, ({ action, count }) => count * (samePoint(action, point) ? 1 : shareOf(action) ** 2));
  }

  /**
   * Gittins's index: how far the leader would have to rise for a try to be just worth its cost, or 0 if that is not above `toBeat`.
   * A try gains the expected excess, times the steps for which a finding lasts, over the tries that it takes.
   */
  indexOf(rival: Rival, toBeat: number, margin: number = 1): number {
    const { model, stories } = this.outlook;
    const [noise, { drift, signal }] = [model.noiseAt(rival.site, this.best), model.parameters];
    const gaps = stories.map(({ belief }) => rival.gapIn(belief));
    const stale = FINDING.stale * drift * signal * (1 - rival.correlation);
    let [awaited, cost] = [0, TRY.leastCost * this.deviation];
    const gainOf = (gap: number, variance: number): number =>
      excess(gap, Math.sqrt(variance)) / (this.rate + stale / variance) / (1 + (TRY.tries * noise) / variance);
    const isWorth = (rise: number): boolean =>
      sumOf(
        gaps,
        ([gap, doubt], h) => stories[h].weight * gainOf(gap - rise, doubt / (1 + (doubt * awaited) / noise)),
      ) >
      (margin * (cost + rise)) / this.horizon;
    // Most rivals fail at the least cost and with nothing awaited, which are quick to work out.
    if (!isWorth(toBeat)) return 0;
    [awaited, cost] = [this.awaitedAt(rival.point), cost + this.costOf(rival.height, GAP.bend * Math.sqrt(gaps[0][1]))];
    if (!isWorth(toBeat)) return 0;
    let [index, step] = [toBeat, Math.sqrt(Math.max(...gaps.map(([, doubt]) => doubt))) * 2];
    for (let halving = 0; halving < 7; halving++, step /= 2) if (isWorth(index + step)) index += step;
    return index + step;
  }

  /** The rewards that it takes to learn whether a point has overtaken the leader, and what they give up, in rises. */
  priceOfLook(site: number): { price: number; rewards: number } {
    const [{ model, level, heights }, rise] = [this.outlook, HIDDEN.rise * this.deviation];
    const [{ likelihood }, height] = [model, heights[site] ?? 0];
    const loss = likelihood.loss(likelihood.mean(level + height), likelihood.mean(level + heights[this.leader] + rise));
    const rewards = 1 + model.dispersionAt(site) / loss;
    const cost = this.costOf(height, site < 0 ? this.deviation : 0) / rise + LOOK.leastCost;
    return { price: LOOK.patience ** 2 * cost * rewards, rewards };
  }

  /** Rent or buy: look once the regret of not knowing, odds² ÷ hazard in rises, has come to the price of knowing. */
  worthOfLook(site: number, odds: number, hazard: number, toBeat: number): number {
    const [regret, point] = [(odds * odds) / hazard, this.outlook.model.sites.points[site]];
    if (regret <= toBeat * LOOK.patience ** 2 * LOOK.leastCost) return 0;
    const { price, rewards } = this.priceOfLook(site);
    return (regret / price) * (regret > toBeat * price ? Math.exp((-2 * this.awaitedAt(point)) / rewards) : 1);
  }
}
