// A choice is costly to make, and little is learned in one step, so it serves for several draws.
import { isIndependent, samePoint, type Point } from '#core';
import type { Pending } from '../../live/policy.js';
import type { Distribution } from '../advisor.js';
import { HOLD, STRANGER } from '../constants.js';
import type { Visitor } from '../learner/history/pool.js';
import type { Learner } from '../learner/learner.js';
import { isTable } from '../region.js';
import { uniform } from './distribution.js';
import { openingPoints, repeatOf } from './opening.js';
import { Outlook, highestOf } from './outlook.js';
import { verdictOf } from './rule.js';
import { strangersOf, type Scope } from './strangers.js';
import { Contest } from './worth.js';

/** What the next actions are drawn from, and the draws that it is still good for. */
export type Plan = { readonly distribution: Distribution; left: number };

export interface Pace {
  /** The rewards that make a round, and the steps for which nothing but the leader has been worth playing. */
  hold: number;
  calm: number;
  /** Counted in rewards: when points beyond the sites were last weighed, and when one was last looked at. */
  roamedAt: number;
  lookedAt: number;
  /** The function, and the points beyond the sites that have failed to take the lead in it. */
  name?: number;
  vain: number;
  /** The points played before the first model. */
  readonly opened: Point[];
}

export const newPace = (): Pace => ({ hold: 1, calm: 0, roamedAt: 0, lookedAt: 0, vain: 0, opened: [] });

/** `burst` is the actions since the last outcome. */
export type Circumstances = Scope & Readonly<{ visitor: Visitor; pending: readonly Pending[]; burst: number }>;

/** A plan may leave this share of a burst unaccounted for. */
const UNACCOUNTED = 1 / 8;
/** Where each visitor gets a choice of their own, points beyond the sites are weighed for one in so many. */
const ROAMING = 8;

export const once = (points: readonly Point[]): Plan => ({ distribution: uniform(points), left: 1 });

export function planned(learner: Learner, pace: Pace, circumstances: Circumstances): Plan {
  const { space, visitor, pending, burst, isAvoided, offer } = circumstances;
  const [{ tracker }, { history, clock }] = [learner, learner.state];
  const opening = (): Plan => once(offer ?? openingPoints(circumstances, pace.opened));
  const last = tracker ? history[history.length - 1].point : repeatOf(history);
  const isDoubted = last && (!tracker || tracker.doubted.has(tracker.model.sites.index.indexOf(last)));
  if (isDoubted && !isAvoided(last) && !pending.some(({ action }) => !tracker || samePoint(action, last))) {
    [pace.hold, pace.calm] = [1, 0];
    return once([last]);
  }
  if (!tracker) return opening();
  const { model, top } = tracker;
  const [{ points, index }, isOwn] = [model.sites, model.design.isPersonal && visitor.values.length > 0];
  const isWide = space.kind === 'box' || space.size > points.length;
  const roams = isWide && (!isOwn || clock.rewards >= pace.roamedAt + ROAMING);
  const [looks, neglect] = [learner.ground.without !== 'exploration', clock.rewards - pace.lookedAt];
  const outlook = new Outlook(tracker, model.design.encode(visitor));
  const site = highestOf(points, outlook.heights, isAvoided);
  if (site < 0) return offer ? once([strangersOf(outlook, 0, circumstances)[0]?.point ?? offer[0]]) : opening();
  const [leader, contest] = [points[site], new Contest(outlook, site, pending)];
  pace.vain *= top.name !== pace.name ? 0 : site === points.length - 1 ? STRANGER.pardon : 1;
  const vain = isIndependent(space) || isTable(space) ? pace.vain : 0;
  const verdict = verdictOf(contest, circumstances, { roams, looks, neglect, vain });
  const reason = verdict?.reason;
  [pace.name, pace.vain] = [top.name, pace.vain + Number(reason === 'stranger')];
  if (roams) pace.roamedAt = clock.rewards;
  if (reason === 'roam') pace.lookedAt = clock.rewards;
  const noise = model.noiseAt(index.indexOf(verdict?.point ?? leader), contest.best);
  const fineness = Math.max(HOLD.noise / contest.deviation ** 2, HOLD.gap * (verdict?.fineness ?? 0));
  const usual = reason === 'roam' ? 0 : noise * fineness;
  pace.calm = verdict ? 0 : pace.calm + pace.hold;
  pace.hold = Math.ceil(Math.max(Math.min(usual, learner.age / 20), Math.min(pace.calm / 3, HOLD.calm + 3 * usual), 1));
  const left = isOwn ? 1 : Math.max(pace.hold, Math.floor(burst * UNACCOUNTED));
  if (!verdict || reason === 'anchor') return { distribution: uniform([leader]), left };
  // Plays of the leader among the rival's tie the two to one level.
  const share = left > 1 ? (HOLD.share * pace.hold) / left : 1;
  const chance = { action: verdict.point, exploring: reason === 'look' || reason === 'roam', probability: share };
  const rest = share < 1 ? [{ action: leader, exploring: false, probability: 1 - share }] : [];
  return { distribution: [...rest, chance], left };
}
