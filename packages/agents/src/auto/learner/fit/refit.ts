// The state is a function of a short history and a few parameters. So fitting, storing, moving to another space and
// reading an old format are all one replay.
import type { Point, Space, Work } from '#core';
import type { Part } from '../../parts.js';
import { isOutlier, kept, ordinary, pointsOf, withEvent, type Pool } from '../history/pool.js';
import { knotsOf } from '../model/factors.js';
import { Model, type Parameters } from '../model/model.js';
import { Kernel } from '../model/site-kernel.js';
import { Sites } from '../model/sites.js';
import { Tracker } from '../model/tracker.js';
import { Watches, type StoredWatches } from '../model/watches.js';
import { familyOf, isSameFamily } from './family.js';
import type { Hindsight } from './hindsight.js';
import { takenBack } from './outliers.js';
import { fitted, type Fitted, type Search } from './parameters.js';
import { levelled, startOfUnits } from './reward-units.js';
import { shortened, type Layout, type Room } from './shorten.js';
import { resited, sitingOf } from './siting.js';
import { fitting, reviewed } from './terms.js';

/** What a learner is told. `isCategory` has an entry for each field of the context. */
export type Ground = Readonly<{ space: Space; isCategory: readonly boolean[]; without?: Part }>;

/** With a history, all that it takes to build a tracker. */
export interface Fit {
  readonly parameters: Parameters;
  /** The first sites. A later pool may add its own. */
  readonly points: readonly Point[];
  /** The pools whose events are taken as known, and those that the watches have had. */
  readonly settled: number;
  readonly watched: number;
  readonly watches: StoredWatches;
}

/** `isRestart` says that the rewards have come in other units, so that all from before was dropped. */
export type Refitted = Readonly<{ fit: Fit; history: Pool[]; tracker: Tracker; isRestart: boolean }>;

/** The history's room, and that of the form which a search replays. Only raw pools can show which fields matter. */
const ROOM = {
  kept: { plain: { raw: 120, merged: 200, hourly: 1000 }, fields: { raw: 3000, merged: 1200, hourly: 1000 } },
  searched: { plain: { raw: 90, merged: 150, hourly: 1000 }, fields: { raw: 120, merged: 600, hourly: 0 } },
};
/** The newest pools' events are judged anew: how many, the updates that each costs, and the most microseconds in all. */
const REJUDGED = { plain: 100, fields: 1000, updates: 5, work: 20_000 };
const RULED_OUT = { outliers: 'outlier', shifts: 'nudge', level: 'jump', returns: 'return' } as const;

export const NO_TERMS: Layout = { terms: [], knots: [] };
const sortOf = ({ isCategory }: Ground): 'fields' | 'plain' => (isCategory.length > 0 ? 'fields' : 'plain');
export const roomOf = (ground: Ground): Room => ROOM.kept[sortOf(ground)];

export function* built({ space, without }: Ground, fit: Fit, history: readonly Pool[]): Work<Tracker> {
  const model = new Model(fit.parameters, new Sites(new Kernel(space, fit.parameters), fit.points));
  const ruledOut = RULED_OUT[without as keyof typeof RULED_OUT];
  const tracker = new Tracker(model, new Watches(model, fit.watches), history[0].clock, ruledOut);
  for (let i = 0; i < history.length; i++)
    yield i < fit.settled ? tracker.recall(history[i]) : tracker.learn(history[i], i >= fit.watched);
  return tracker;
}

/** New parameters, and the history that they go with. Undefined if the rewards are too much alike. */
function* searched(ground: Ground, all: Pool[], search: Search, old?: Hindsight): Work<Fitted | undefined> {
  const [{ space, isCategory, without }, known] = [ground, old?.model.parameters];
  const { pools, tails } = takenBack(known ? levelled(all, known.family) : all, known?.tails ?? []);
  const family = familyOf(ordinary(pools), without !== 'link', known?.family) ?? known?.family;
  if (!family) return undefined;
  yield 2 * pools.length;
  const last = known && isSameFamily(known.family, family) ? known : undefined;
  const { terms = [] } = search;
  const first = terms.length > 0 && { terms: fitting(terms, space), knots: knotsOf(pools, isCategory) };
  const layout = first || (old && last ? yield* reviewed(old, space, isCategory) : NO_TERMS);
  const [sited, given] = [resited(pools, space, layout, old), { ...layout, tails, family: last?.family ?? family }];
  const history = yield* shortened(sited, roomOf(ground), layout, old);
  const short = yield* shortened(sited, ROOM.searched[sortOf(ground)], layout, old);
  return yield* fitted({ space, without, last, given, ...search }, history, short);
}

export function* refitted(ground: Ground, all: Pool[], search: Search, old?: Hindsight): Work<Refitted | undefined> {
  const [{ space }, start] = [ground, old ? startOfUnits(all, old.model.parameters.family) : 0];
  const recent = start > 0 ? all.slice(start).map((pool) => withEvent(pool)) : all;
  const found = yield* searched(ground, recent, search, start > 0 ? undefined : old);
  if (!found) return undefined;
  const [{ parameters }, history] = [found, kept(found.pools, (pool, i) => i > 0 || !isOutlier(pool))];
  const sites = new Sites(new Kernel(space, parameters), [...sitingOf(space, parameters).cover, ...pointsOf(history)]);
  const affordable = REJUDGED.work / (REJUDGED.updates * new Model(parameters, sites).cost);
  const rejudged = search.allowance === undefined ? 0 : Math.ceil(Math.min(affordable, REJUDGED[sortOf(ground)]));
  const settled = Math.max(history.length - rejudged, 0);
  const fit = { parameters, points: sites.points, settled, watched: history.length, watches: old?.watches ?? [] };
  return { fit, history, isRestart: start > 0, tracker: yield* built(ground, fit, history) };
}
