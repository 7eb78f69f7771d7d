// Where the sites are not the whole space, a few other points are weighed at each choice.
import { isIndependent, perturb, widthsOf, type Point, type Random, type Space } from '#core';
import { STRANGER } from '../constants.js';
import { usedAxes } from '../learner/fit/axes.js';
import type { Shape } from '../learner/model/site-kernel.js';
import { isTable, regionOf } from '../region.js';
import type { Outlook } from './outlook.js';
import type { Rival } from './worth.js';

/** Where a choice is made. `offer` has the only points that may be played, if there are such. */
export interface Scope {
  readonly space: Space;
  readonly random: Random;
  readonly isAvoided: (point: Point) => boolean;
  readonly offer: readonly Point[] | undefined;
}

/** The points that are drawn for each axis that matters, the most axes that count, and the most points of an offer. */
const DRAWN = { each: 2, axes: 6, offered: 64 };
/** The points that are weighed in full beyond a line. Each costs the square of the sites. */
const WEIGHED = 4;
/** The nearest arm of a list costs a pass over it, so beyond this many, random arms mostly stand in. */
export const MOST_SEARCHED = 1024;

export function neighboursOf(centre: Point, { space, random }: Scope, { length, axes }: Shape, count: number): Point[] {
  if (isIndependent(space) || (space.kind === 'finite' && random() * space.size > MOST_SEARCHED)) return [];
  const [region, stretch] = [regionOf(space), Math.sqrt(axes.length / usedAxes(axes).length)];
  const reach = widthsOf(space).map((width, axis) => width * Math.min(length / (2 * axes[axis]), 0.25) * stretch);
  if (region) return region.isTable ? region.variants(centre) : region.neighbours(centre, reach, random);
  return Array.from({ length: count }, () => {
    const [near, far] = [perturb(space, centre, reach, 0.05, random), stretch > 1 && space.sample(random)];
    // Axes that seem not to matter keep varying, so that the data can say otherwise.
    return far ? space.nearest(near.map((value, axis) => (axes[axis] > 0 ? value : far[axis]))) : near;
  });
}

/** The most hopeful of some random points: near the leader, anywhere, and then near the most hopeful of those. */
export function strangersOf(outlook: Outlook, leader: number, scope: Scope): Rival[] {
  const [{ model, features }, { space, random, isAvoided, offer }] = [outlook, scope];
  const { sites, parameters } = model;
  const axes = Math.min(usedAxes(parameters.axes).length, DRAWN.axes);
  const luck = isTable(space) ? STRANGER.luckInTable : STRANGER.luck;
  const found: { point: Point; correlations: number[]; height: number; hope: number }[] = [];
  function meet(points: readonly Point[]): void {
    for (const point of points.filter((one) => sites.index.indexOf(one) < 0 && !isAvoided(one))) {
      const correlations = sites.correlationsOf(point);
      const [height, apart] = [outlook.heightBy(correlations), Math.max(1 - Math.max(...correlations), 0)];
      const hope = height + luck * random() * Math.sqrt(2 * apart * parameters.signal);
      found.push({ point, correlations, height, hope });
    }
    found.sort((a, b) => b.hope - a.hope);
  }
  const near = (centre: Point): Point[] => neighboursOf(centre, scope, parameters, DRAWN.each * axes);
  const anywhere = (): Point[] => Array.from({ length: DRAWN.each * axes ** 2 }, () => space.sample(random));
  meet(offer?.filter(() => random() * offer.length < DRAWN.offered) ?? [...near(sites.points[leader]), ...anywhere()]);
  if (!offer && axes > 1 && found.length > 0) meet(near(found[0].point));
  return found.slice(0, offer || axes > 1 ? WEIGHED : 1).map(({ point, correlations, height }) => {
    const { sum, open } = outlook.locate(correlations);
    sum.values[leader] -= 1;
    const row = model.rowOf(features, sum, false);
    const gapIn: Rival['gapIn'] = (belief) => [belief.meanOf(row), belief.varianceOf(row) + open];
    return { point, site: -1, height, correlation: correlations[leader], gapIn };
  });
}
