// For each site, the odds that it has overtaken the leader unseen (Shiryaev). They grow with time, and tries wear them down.
// The test is against the leader itself, so it also catches what a wrong drift or kernel would hide.
import type { Point } from '#core';
import { COMEBACK, HIDDEN } from '../../constants.js';
import type { Belief } from './belief.js';
import type { Model, Reading } from './model.js';
import type { Story } from './story.js';

/** The steps since a site was seen, for which it has led, and since it did. They count only the watch's own visitors. */
export interface Post extends Record<'odds' | 'unseen' | 'led' | 'fallen', number> {
  readonly point: Point;
}

/** A pool says nothing of a site that shows in it by less than this share. */
const FAINTEST = 0.1;
const MOST_NATS = 30;

export class Watch {
  private readonly own: Post[] = [];

  /** @param earlier - The posts of the model before, which may have had other sites. */
  constructor(
    private readonly model: Model,
    private earlier: readonly Post[] = [],
  ) {}

  /** One for each site. A new one takes over from the nearest, as far as that is near. */
  get posts(): Post[] {
    const [{ own }, { points, kernel }] = [this, this.model.sites];
    while (own.length < points.length) {
      const [point, known] = [points[own.length], this.earlier.length > 0 ? this.earlier : own];
      const shares = known.map((post) => kernel.nearness(point, post.point));
      const share = Math.max(...shares, 0);
      const { odds = 0, unseen = 0, led = 0, fallen = 0 } = known[shares.indexOf(share)] ?? {};
      own.push({ point, odds: share * odds, unseen, led: share >= 1 ? led : 0, fallen });
    }
    if (this.earlier.length > 0) this.earlier = [];
    return own;
  }

  /** What a former leader adds to its hazard: the longer it led and the fresher its fall, the more. */
  comeback({ led, fallen }: Post, { belief, began }: Story): number {
    // A lead in an earlier function counts if it was long, since an outage can pass for a replacement.
    const own = Math.max(Math.min(led, belief.clock - began - fallen), (led * led) / (led + HIDDEN.steps));
    const { life } = this.model.parameters;
    return (COMEBACK.count * own) / (own + fallen + life / 4) / (fallen + COMEBACK.soon * life);
  }

  /** Takes in a pool that is yet to be learned, and returns the steps for which its site had gone unseen. */
  learn(story: Story, leader: number, reading: Reading, count: number, steps: number, hazard: number): number {
    const [{ posts }, { model }] = [this, this];
    const [near, unseen] = [model.sites.near(reading.site), posts[reading.site].unseen + steps];
    for (let site = 0; site < posts.length; site++) {
      const post = posts[site];
      post.unseen = (1 - near[site]) * (post.unseen + steps);
      post.fallen = site === leader ? 0 : post.fallen + steps;
      post.odds = site === leader ? 0 : post.odds + steps * (hazard + this.comeback(post, story));
    }
    posts[leader].led += steps;
    // One reward may be an outlier, so it proves only so much.
    if (reading.site !== leader) this.test(story.belief, leader, reading, Math.min(HIDDEN.lone * count, MOST_NATS));
    return unseen;
  }

  private test(belief: Belief, leader: number, reading: Reading, most: number): void {
    const { site: played, row, value, weight, features } = reading;
    const { likelihood, sites } = this.model;
    const [latent, near, nearLeader] = [belief.meanOf(row), sites.near(played), sites.near(leader)];
    const mean = likelihood.mean(latent);
    const trust = weight / (1 + belief.varianceOf(row) * weight * likelihood.information(mean));
    const risen = belief.heightAt(leader, features) + HIDDEN.rise * Math.sqrt(this.model.signalFor(features));
    this.own.forEach((post, site) => {
      // What the played site shows of another, given the leader: its left neighbour says nothing of its right one.
      const [a, b] = [nearLeader[site], nearLeader[played]];
      const shown = Math.min((near[site] - a * b) / (1 - a * a), 1);
      if (!(shown > FAINTEST && near[site] > FAINTEST)) return;
      const overtaking = likelihood.mean(latent + shown * (risen - belief.heightAt(site, features)));
      const nats = Math.min(trust * (likelihood.loss(value, mean) - likelihood.loss(value, overtaking)), most);
      post.odds *= 1 + Math.min(shown, near[site]) * Math.expm1(nats);
    });
  }

  clearAround(site: number): void {
    this.model.sites.near(site).forEach((share, other) => (this.own[other].odds *= Number(share <= FAINTEST / 2)));
  }
}
