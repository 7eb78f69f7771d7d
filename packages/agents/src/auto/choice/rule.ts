// The one rule of choice. Try a rival when what it may teach is worth what it costs. Otherwise look at a place whose watch is
// due, or play the leader.
import type { Point } from '#core';
import { GAP, LOOK, STRANGER } from '../constants.js';
import { strangersOf, type Scope } from './strangers.js';
import type { Contest, Rival } from './worth.js';

export interface Occasion {
  /** Whether points beyond the sites are weighed this time, and whether hidden changes are looked for. */
  readonly roams: boolean;
  readonly looks: boolean;
  /** The points beyond the sites that have been tried in vain, and the steps since one was looked at. */
  readonly vain: number;
  readonly neglect: number;
}

/** What is to be played in the leader's place, and why. An anchor is a play of the leader for a rival's sake. */
export type Verdict = Readonly<{ point: Point; reason: 'try' | 'stranger' | 'anchor' | 'look' | 'roam' }>;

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
  let [best, most]: [Rival | undefined, number] = [undefined, 1];
  sites.points.forEach((point, site) => {
    const gapIn: Rival['gapIn'] = (belief) => belief.gapOf(site, leader, features);
    const rival = { point, site, height: heights[site], correlation: sites.correlation(site, leader), gapIn };
    const worth = site === leader ? 0 : contest.worthOfTry(rival, most);
    if (worth > most && !scope.isAvoided(point)) [best, most] = [rival, worth];
  });
  // A normal prior always has room above the leader, and the truth may not. So each try in vain raises the bar.
  most *= STRANGER.margin * (1 + (vain / STRANGER.vain) ** 2);
  for (const rival of roams ? strangersOf(outlook, leader, scope) : []) {
    const worth = contest.worthOfTry(rival, most);
    const leads = !best && pending.length === 0 && rival.height - heights[leader] > STRANGER.lead * contest.deviation;
    if (worth > most || leads) [best, most] = [rival, Math.max(worth, most)];
  }
  if (!best || best.site < 0) return best && { point: best.point, reason: 'stranger' };
  const isAnchor = pending.length === 0 && needsAnchor(contest, best.site);
  return isAnchor ? { point: sites.points[leader], reason: 'anchor' } : { point: best.point, reason: 'try' };
}

function looked(contest: Contest, { isAvoided }: Scope, least: number): Verdict | undefined {
  const [{ leader }, { tracker, features }] = [contest, contest.outlook];
  const watch = tracker.watches.byKind.get(tracker.watches.kindOf(features, leader));
  const hazard = tracker.hiddenHazard / tracker.places;
  let [best, most]: [Verdict | undefined, number] = [undefined, least];
  watch?.posts.forEach((post, site) => {
    const worth = site === leader ? 0 : contest.worthOfLook(site, post.odds, hazard + watch.comeback(post), most);
    if (worth > most && !isAvoided(post.point)) [best, most] = [{ point: post.point, reason: 'look' }, worth];
  });
  return best;
}

/** The places that no site is near get single plays, as many as they would if each were a site. */
function roamed(contest: Contest, { space, random, isAvoided }: Scope, neglect: number): Verdict | undefined {
  const [{ model, tracker }, { price, rewards }] = [contest.outlook, contest.priceOfLook(-1)];
  const { points, kernel, index } = model.sites;
  const neglected = Math.min(kernel.places - points.length, MOST_NEGLECTED);
  const interval = Math.sqrt((price * (neglected + points.length)) / tracker.hiddenHazard);
  const point = neglect * neglected * rewards > interval && space.sample(random);
  return point && index.indexOf(point) < 0 && !isAvoided(point) ? { point, reason: 'roam' } : undefined;
}

/** Undefined if nothing but the leader is worth playing. */
export function verdictOf(contest: Contest, scope: Scope, occasion: Occasion): Verdict | undefined {
  const [trial, { looks, roams, neglect }] = [tried(contest, scope, occasion), occasion];
  // Tries look too, so a look gives way to them until it is long overdue.
  const look = looks ? looked(contest, scope, trial ? LOOK.overdue : 1) : undefined;
  return look ?? (looks && roams ? roamed(contest, scope, neglect) : undefined) ?? trial;
}
