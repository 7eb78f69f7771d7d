// The one rule of choice. Look at a place whose watch is due, or try the rival with the highest index, or play the leader.
import { clamp, type Point } from '#core';
import { GAP, STRANGER } from '../constants.js';
import { neighboursOf, strangersOf, type Scope } from './strangers.js';
import type { Contest, Rival } from './worth.js';

export interface Occasion {
  /** Whether points beyond the sites are weighed this time, and whether hidden changes are looked for. */
  readonly roams: boolean;
  readonly looks: boolean;
  /** The points beyond the sites that have been tried in vain, and the steps since one was looked at. */
  readonly vain: number;
  readonly neglect: number;
}

/** An anchor is a play of the leader for a rival's sake. */
type Reason = 'try' | 'stranger' | 'anchor' | 'look' | 'roam';
/** What is to be played in the leader's place. `fineness` is the precision of a near rival's gap. */
export type Verdict = Readonly<{ point: Point; reason: Reason; fineness?: number }>;

/** The places beyond the sites that are looked after, at most. */
const MOST_NEGLECTED = 256;

/** A gap has two ends, and under a moving level the leader's may be the one in doubt. */
function needsAnchor({ outlook: { model, features, tracker }, leader, best }: Contest, rival: number): boolean {
  const [{ belief }, gap] = [tracker.top, model.rowOf(features, { at: [rival, leader], values: [1, -1] }, false)];
  const [ofLeader, ofRival] = [leader, rival].map((site) => {
    const row = model.rowOf(features, { at: [site], values: [1] }, true);
    return belief.covarianceOf(row, gap) ** 2 / (belief.varianceOf(row) + model.noiseAt(site, best));
  });
  return GAP.anchor * ofLeader > ofRival;
}

function tried(contest: Contest, scope: Scope, { roams, vain }: Occasion): Verdict | undefined {
  const { outlook, leader, pending } = contest;
  const [{ heights, features }, { sites }] = [outlook, outlook.model];
  let [best, most]: [Rival | undefined, number] = [undefined, 0];
  sites.points.forEach((point, site) => {
    const gapIn: Rival['gapIn'] = (belief) => belief.gapOf(site, leader, features);
    const rival = { point, site, height: heights[site], correlation: sites.correlation(site, leader), gapIn };
    const index = site === leader ? 0 : contest.indexOf(rival, most);
    if (index > most && !scope.isAvoided(point)) [best, most] = [rival, index];
  });
  // A normal prior always has room above the leader, and the truth may not. So each try in vain raises the bar.
  const margin = STRANGER.margin * (1 + (vain / STRANGER.vain) ** 2);
  for (const rival of roams ? strangersOf(outlook, leader, scope) : []) {
    const index = contest.indexOf(rival, most, margin);
    const leads = !best && pending.length === 0 && rival.height - heights[leader] > STRANGER.lead * contest.deviation;
    if (index > most || leads) [best, most] = [rival, index];
  }
  if (!best) return undefined;
  const [{ point, site }, fineness] = [best, best.correlation ** 2 / best.gapIn(outlook.tracker.top.belief)[1]];
  if (site < 0) return { point, fineness, reason: 'stranger' };
  const isAnchor = pending.length === 0 && needsAnchor(contest, site);
  return isAnchor ? { point: sites.points[leader], fineness, reason: 'anchor' } : { point, fineness, reason: 'try' };
}

function looked(contest: Contest, { isAvoided }: Scope): Verdict | undefined {
  const [{ leader }, { tracker, features }] = [contest, contest.outlook];
  const watch = tracker.watches.byKind.get(tracker.watches.kindOf(features, leader));
  const hazard = tracker.hiddenHazard / tracker.model.sites.kernel.watched;
  let [best, most]: [Verdict | undefined, number] = [undefined, 1];
  watch?.posts.forEach((post, site) => {
    const worth = contest.worthOfLook(site, post.odds, hazard + watch.comeback(post, tracker.top), most);
    if (worth > most && !isAvoided(post.point)) [best, most] = [{ point: post.point, reason: 'look' }, worth];
  });
  return best;
}

/** Places that no site is near get single plays, as many as they would if each were a site. Two on each axis are beside the leader. */
function roamed(contest: Contest, scope: Scope, { roams, neglect }: Occasion): Verdict | undefined {
  const [{ model, tracker }, { price, rewards }] = [contest.outlook, contest.priceOfLook(-1)];
  const [{ points, kernel, index }, { space, random, isAvoided }] = [model.sites, scope];
  const beside = 2 * space.dimension;
  const neglected = clamp(kernel.places - points.length, 0, MOST_NEGLECTED) + beside;
  const interval = Math.sqrt((price * Math.min(neglected + points.length, kernel.places)) / tracker.hiddenHazard);
  if (!roams || neglect * neglected * rewards <= interval) return undefined;
  const near = random() * neglected < beside ? neighboursOf(points[contest.leader], scope, kernel.shape, 1) : [];
  const point = near[Math.floor(random() * near.length)] ?? space.sample(random);
  return index.indexOf(point) < 0 && !isAvoided(point) ? { point, reason: 'roam' } : undefined;
}

/** Undefined if nothing but the leader is worth playing. */
export function verdictOf(contest: Contest, scope: Scope, occasion: Occasion): Verdict | undefined {
  const look = occasion.looks ? (looked(contest, scope) ?? roamed(contest, scope, occasion)) : undefined;
  return look ?? tried(contest, scope, occasion);
}
