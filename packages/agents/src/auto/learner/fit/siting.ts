// Which points are sites. In a small space all are. In a large one, an even cover and the most useful points that were played.
import { PointIndex, isIndependent, sumOf, type Point, type Space } from '#core';
import { isTable, spreadOver } from '../../region.js';
import { kept, pointsOf, revised, totalsOf, type Pool } from '../history/pool.js';
import { weightsOf } from '../model/design.js';
import type { Hindsight } from './hindsight.js';
import type { Layout } from './shorten.js';

/** The most sites, and of those the cover. It reaches this far beyond the faces, in widths, where maxima often lie. */
const SITES = { line: [50, 13], plane: [80, 25], more: [96, 0], unrelated: [128, 0], margin: 0.03 };
/** The most weights of a belief, since a step costs their square, and the sites that a context's terms must leave. */
export const WEIGHTS = { most: 280, sites: 14 };
/** A point's rewards move to a site whose value differs by less than this share of the variance. Otherwise they are dropped. */
const MOVABLE = 0.2;

/** The cover, and how many other points may stay. Each term of the choice adds weights to every site. */
export function sitingOf(space: Space, { terms }: Layout): { cover: Point[]; room: number } {
  const functions = 1 + sumOf(terms, (term) => (term.role === 'choice' ? weightsOf(term) : 0));
  const kind = space.dimension > 2 || isTable(space) ? 'more' : space.dimension > 1 ? 'plane' : 'line';
  const [all, even] = SITES[isIndependent(space) ? 'unrelated' : kind];
  const most = Math.min(all, Math.max(Math.floor(WEIGHTS.most / functions), WEIGHTS.sites));
  if (space.kind !== 'box' && space.size <= most) return { cover: spreadOver(space, most), room: Infinity };
  const count = Math.min(even, Math.floor(most / 2));
  return { cover: count > 0 ? spreadOver(space, count, SITES.margin) : [], room: most - count };
}

/** Those that are good, were played of late or often, and are least like those chosen before them. */
function mostUseful(pools: readonly Pool[], cover: readonly Point[], room: number, hindsight: Hindsight): Point[] {
  const [totals, { kernel }, first] = [totalsOf(pools), hindsight.model.sites, pools[0].clock];
  const heights = totals.map(({ point }) => hindsight.heightAt(point));
  const ranks = heights.map((height) => heights.filter((other) => other > height).length);
  const merits = totals.map(({ clock, count }, i) => (Math.sqrt(count) * (1 + clock - first)) / (1 + ranks[i]));
  const unlike = totals.map(({ point }) => 1 - Math.max(0, ...cover.map((other) => kernel.correlation(point, other))));
  return Array.from({ length: room }, (_, chosen) => {
    const scores = merits.map((merit, i) => merit * unlike[i]);
    const { point } = totals[chosen === 0 ? ranks.indexOf(0) : scores.indexOf(Math.max(...scores))];
    totals.forEach((other, i) => (unlike[i] = Math.min(unlike[i], 1 - kernel.correlation(other.point, point))));
    return point;
  });
}

/** The history on no more points than there is room for. */
export function resited(pools: Pool[], space: Space, layout: Layout, old?: Hindsight): Pool[] {
  const { cover, room } = sitingOf(space, layout);
  if (!old || new PointIndex([...cover, ...pointsOf(pools)]).points.length <= cover.length + room) return pools;
  const [sites, { kernel }] = [new PointIndex([...cover, ...mostUseful(pools, cover, room, old)]), old.model.sites];
  const moved = pools.map((pool) => {
    if (sites.indexOf(pool.point) >= 0) return pool;
    const aparts = sites.points.map((site) => 2 * (1 - kernel.correlation(pool.point, site)));
    const apart = Math.min(...aparts);
    if (apart > MOVABLE) return pool;
    const there = old.merged([pool], revised(pool, { point: sites.points[aparts.indexOf(apart)] }));
    return revised(there, { weight: 1 / (1 / there.weight + apart / old.model.parameters.ratio) });
  });
  return kept(moved, ({ point }) => sites.indexOf(point) >= 0);
}
