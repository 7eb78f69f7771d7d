// What a learner believes of the mean reward, in the rewards' own units.
import { allArms, isIndependent, meanOf, samePoint, sumOf, widthsOf, type Point, type Prediction } from '#core';
import { IGNORANT } from '../live/policy.js';
import { Outlook, highestOf } from './choice/outlook.js';
import { MOST_SEARCHED } from './choice/strangers.js';
import { varianceOf } from './learner/fit/scatter.js';
import { ordinary, pointsOf, totalsOf, type Visitor } from './learner/history/pool.js';
import { stepsUntil } from './learner/history/step-clock.js';
import type { Learner } from './learner/learner.js';
import { sampleOf } from './learner/model/factors.js';
import { isTable } from './region.js';

/** The recent visits that stand for all. */
const CROWD = { recent: 2000, sample: 128 };
/** The steps of a climb, in widths of an axis. */
const STEPS = [16, 32, 64, 128, 256, 512, 1024].flatMap((parts) => [1 / parts, -1 / parts]);

/** Recent visitors, with the given fields and time in place of their own. */
function crowdOf({ state, tracker }: Learner, given: Visitor, isPartial: boolean): Visitor[] {
  const [recent, time] = [state.history.slice(-CROWD.recent), given.time ?? state.clock.latest];
  const used = new Set(tracker?.model.design.terms.flatMap(({ factor }) => factor.map(({ field }) => field)));
  const standsForAny = (field: number): boolean => isPartial || recent.every(({ values }) => values[field] !== null);
  const isOpen = given.values.map((value, field) => value === null && used.has(field) && standsForAny(field));
  const sample = isOpen.includes(true) ? sampleOf(recent, CROWD.sample) : [given];
  return sample.map(({ values }) => ({ values: given.values.map((own, i) => (isOpen[i] ? values[i] : own)), time }));
}

export class Believed {
  private readonly outlooks: Outlook[];
  private readonly steps: number;

  /** @param isPartial - Whether a field that is left out stands for any value, even if it is often missing. */
  constructor(
    private readonly learner: Learner,
    visitor: Visitor,
    isPartial: boolean,
  ) {
    const [{ tracker, state }, crowd] = [learner, crowdOf(learner, visitor, isPartial)];
    this.steps = stepsUntil(state.clock, visitor.time) - 1;
    this.outlooks = tracker ? crowd.map((one) => new Outlook(tracker, tracker.model.design.encode(one), 1)) : [];
  }

  private highest(points: readonly Point[], isAvoided: (point: Point) => boolean): Point | undefined {
    const { sites, likelihood } = this.outlooks[0].model;
    const merits = points.map((point) => {
      const site = sites.index.indexOf(point);
      const correlations = site < 0 ? sites.correlationsOf(point) : [];
      const latents = this.outlooks.map((one) => one.level + (one.heights[site] ?? one.heightBy(correlations)));
      return latents.length > 1 ? sumOf(latents, (latent) => likelihood.mean(latent)) : latents[0];
    });
    return points[highestOf(points, merits, isAvoided)];
  }

  /** Among the points that have had a reward. */
  bestTried(isAvoided: (point: Point) => boolean): Point | undefined {
    const { pools, tracker, state } = this.learner;
    if (tracker) return this.highest(pointsOf(state.history), isAvoided);
    return totalsOf(pools)
      .sort((a, b) => b.mean - a.mean)
      .find(({ point }) => !isAvoided(point))?.point;
  }

  /** Among all points. Undefined where only a try can show a point's merit. */
  summit(isAvoided: (point: Point) => boolean): Point | undefined {
    const [{ tracker }, { space }] = [this.learner, this.learner.ground];
    if (!tracker || isIndependent(space) || isTable(space)) return undefined;
    const { sites, parameters } = tracker.model;
    const isListed = space.kind === 'finite' && space.size <= MOST_SEARCHED;
    let best = this.highest(isListed ? allArms(space) : sites.points, isAvoided);
    for (const step of space.kind === 'finite' ? [] : STEPS) {
      for (const [axis, width] of widthsOf(space).entries()) {
        const next = best && parameters.axes[axis] > 0 && space.nearest(best.with(axis, best[axis] + step * width));
        if (best && next) best = this.highest([best, next], isAvoided);
      }
    }
    return best;
  }

  /** This point or the last one played. A point that is little known may lead only by its doubt, so that counts against it. */
  surer(point: Point, isAvoided: (point: Point) => boolean): Point {
    const last = this.learner.state.history.at(-1)?.point;
    const surely = ({ mean, variance }: Prediction): number => mean - Math.sqrt(variance);
    return last && !isAvoided(last) && surely(this.predict(last)) > surely(this.predict(point)) ? last : point;
  }

  private predictFor(outlook: Outlook, point: Point): Prediction {
    const [{ model, features }, { likelihood, parameters, sites }] = [outlook, outlook.model];
    const site = sites.index.indexOf(point);
    const { sum, open } =
      site < 0 ? outlook.locate(sites.correlationsOf(point)) : { sum: { at: [site], values: [1] }, open: 0 };
    const row = model.rowOf(features, sum, true);
    const latent = outlook.expected((belief) => belief.meanOf(row));
    const moved = parameters.signal * (parameters.wander * this.steps + Math.min(2 * parameters.drift * this.steps, 1));
    const doubt = outlook.expected((belief) => belief.varianceOf(row) + (belief.meanOf(row) - latent) ** 2);
    // Half the span of a deviation each way follows the link's bend.
    const at = (side: number): number =>
      likelihood.reward(likelihood.mean(latent + side * Math.sqrt(open + moved + doubt)));
    return { mean: at(0), variance: ((at(1) - at(-1)) / 2) ** 2 };
  }

  /** Before the first model, a point has its own mean if it has had a reward, and otherwise that of all. */
  private plainMean(point: Point): Prediction {
    const pools = ordinary(this.learner.pools);
    if (pools.length === 0) return IGNORANT;
    const [own, means] = [totalsOf(pools).find((pool) => samePoint(pool.point, point)), pools.map(({ mean }) => mean)];
    const variance = pools.length < 2 ? Infinity : varianceOf(means.map((mean) => mean - means[0])) / (own?.count ?? 1);
    return { mean: own?.mean ?? (variance === 0 ? means[0] : meanOf(means)), variance };
  }

  /** The visitors' errors are taken to go together, which is the cautious reading. */
  predict(point: Point): Prediction {
    if (this.outlooks.length === 0) return this.plainMean(point);
    const beliefs = this.outlooks.map((outlook) => this.predictFor(outlook, point));
    const means = beliefs.map(({ mean }) => mean);
    const deviation = meanOf(beliefs.map(({ variance }) => Math.sqrt(variance)));
    return { mean: meanOf(means), variance: deviation ** 2 + varianceOf(means) / means.length };
  }
}
