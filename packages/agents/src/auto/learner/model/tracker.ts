// Bayesian online detection of changes: a beam of likely stories, with scouts for new changes and a watch for hidden ones.
import { clamp, sumOf } from '#core';
import { BEAM, HIDDEN, OUTLIER, PRIOR_COUNT, REPORT, SEARCH, SHOCK } from '../../constants.js';
import { isOutlier, type Event, type Pool } from '../history/pool.js';
import { Belief } from './belief.js';
import { WANDER } from './design.js';
import type { Model, Reading } from './model.js';
import { Scouts, type Suspicion } from './scouts.js';
import { Story, type Sighting } from './story.js';
import type { Watches } from './watches.js';

/** What was expected of a pool, just before it was learned. */
export type Trace = Readonly<Record<'latent' | 'variance' | 'wander', number>>;

/** The pool in hand. `usual` is its evidence with no event, and `scale` its miss in usual changes, from 1 up. */
interface Moment extends Readonly<Record<'steps' | 'leader' | 'usual' | 'scale' | 'shock', number>> {
  readonly pool: Pool;
  readonly reading: Reading;
  readonly isAtLeader: boolean;
}

/** A reward that costs fewer nats is no outlier. */
const ODD = 3;

export class Tracker {
  /** The likeliest first. */
  beam: Story[];
  readonly traces: Trace[] = [];
  /** The sites whose last reward may have been an outlier. One is played again, and is not doubted twice. */
  readonly doubted: Set<number> = new Set();
  /** Whether no story could explain the last pool. */
  isBaffled: boolean = false;
  private readonly scouts: Scouts;

  constructor(
    readonly model: Model,
    readonly watches: Watches,
    private readonly start: number,
    private readonly ruledOut?: Event['kind'],
  ) {
    this.beam = [new Story(Belief.prior(model, start))];
    this.scouts = new Scouts(BEAM.born * Math.min(model.size / BEAM.dear, 1) ** 2);
  }

  get top(): Story {
    return this.beam[0];
  }

  private get exposure(): number {
    return this.top.belief.clock - this.start + this.model.parameters.life;
  }

  hazardOf(kind: keyof typeof PRIOR_COUNT): number {
    return kind === this.ruledOut ? 0 : (PRIOR_COUNT[kind] + this.top.count(kind)) / this.exposure;
  }

  /** Of an overtaking anywhere. Its prior part stops falling, so that a long calm does not slow the next discovery. */
  get hiddenHazard(): number {
    const [{ top, exposure }, { life }] = [this, this.model.parameters];
    const functions = 1 + top.count('replace') + top.count('return');
    const prior = HIDDEN.count / functions / Math.min(exposure, clamp(life, HIDDEN.steps, 2 * HIDDEN.steps));
    return prior + (HIDDEN.found * top.count('found') + HIDDEN.seen * top.count('local')) / exposure;
  }

  private trace({ row }: Reading): Trace {
    const { belief } = this.top;
    this.traces.push({ latent: belief.meanOf(row), variance: belief.varianceOf(row), wander: belief.mean[WANDER] });
    return this.traces[this.traces.length - 1];
  }

  private sightingOf({ features }: Reading, shock: number): Sighting {
    const [belief, leader] = [this.top.belief.catchUp(), this.top.belief.leaderFor(features)];
    const gaps = this.model.sites.points.map((_, site) => belief.gapOf(site, leader, features));
    return { features, leader, gaps, shock };
  }

  /** Learns from an old pool, whose event is no longer in doubt, and returns its work. */
  recall(pool: Pool): number {
    const reading = this.model.read(pool);
    const sighting = pool.event && this.sightingOf(reading, 0);
    this.beam = [this.top.told(pool, this.traces.length, reading, sighting)];
    this.trace(reading);
    if (!isOutlier(pool)) this.top.belief.learn(reading);
    return this.model.cost;
  }

  /** Returns its work, in about microseconds. `isWatched` is false for a pool that the watches have had already. */
  learn(pool: Pool, isWatched: boolean = true): number {
    const { model, beam, scouts, top } = this;
    const { signal, tails, family } = model.parameters;
    const [reading, steps, living] = [model.read(pool), pool.clock - top.belief.clock, beam.concat(scouts.stories)];
    for (const { belief } of living) belief.advance(pool.clock, reading);
    const [{ latent, variance }, leader] = [this.trace(reading), top.belief.leaderFor(reading.features)];
    const gap = model.likelihood.link(reading.value, reading.weight) - latent;
    const usual = model.likelihood.update(reading.value, reading.weight, latent, variance).evidence;
    const scale = usual < -ODD ? Math.max(Math.abs(gap) / (2 * Math.sqrt(signal)), 1) : 1;
    const isAtLeader = model.sites.near(leader)[reading.site] >= 1 / 2;
    const shock = isAtLeader && gap * gap > REPORT.least ** 2 * signal ? -usual : 0;
    const moment = { pool, reading, steps, usual, scale, shock, leader, isAtLeader };
    const isFirst = !this.doubted.delete(reading.site);
    const mayBeOdd = pool.count === 1 && usual < -ODD && family.kind !== 'coin';
    // A rare reward of a kind that recurs is part of the mean, and no evidence of a change.
    if (isFirst && mayBeOdd && pool.mean >= tails[0] && pool.mean <= tails[1]) {
      for (const { belief } of living) belief.learn(reading);
      this.doubted.add(reading.site);
      return living.length * model.cost;
    }
    const [born, suspicions] = [isWatched ? this.localChanges(moment) : [], this.suspicions(moment)];
    if (!isWatched && pool.event?.odds) born.push(this.branch(moment, pool.event, pool.event.odds));
    for (const suspicion of suspicions) scouts.renew(suspicion, reading, usual);
    const odd = mayBeOdd && this.ruledOut !== 'outlier' ? this.evidenceAsOutlier(reading, gap) : -Infinity;
    const skipper = odd - usual > Math.log(BEAM.join) ? this.branch(moment, { kind: 'outlier' }, 1) : undefined;
    if (skipper) born.push(skipper);

    const all = beam.concat(born, scouts.stories);
    const logs = all.map((one) => Math.log(one.weight) + (one === skipper ? odd : one.belief.learn(reading)));
    const best = Math.max(...logs);
    const total = sumOf(all, (story, i) => (story.weight = Math.exp(logs[i] - best)));
    for (const story of all) story.weight /= total;
    // A second play of a point that has just disappointed is dear, and it would change nothing.
    if (isFirst && Number(skipper?.weight) > OUTLIER.doubt && (isAtLeader || gap > 0)) this.doubted.add(reading.site);
    const stays = (story: Story): boolean => story.weight > BEAM.leave || story === skipper;
    const ranked = beam.concat(born, scouts.review(suspicions)).sort((a, b) => b.weight - a.weight);
    this.beam = ranked.filter(stays).slice(0, BEAM.size);
    if (isWatched && this.top.name !== top.name)
      for (const { posts } of this.watches.byKind.values()) for (const post of posts) post.odds = 0;
    this.isBaffled = best < -SEARCH.baffled;
    return (all.length + 1) * model.cost;
  }

  private branch({ pool, reading, shock }: Moment, event: Event, odds: number): Story {
    const sighting = this.sightingOf(reading, shock);
    const story = this.top.after({ event, index: this.traces.length - 1, clock: pool.clock, sighting }, reading);
    story.weight = odds * this.top.weight;
    return story;
  }

  private gainOf(event: Event, { reading, usual }: Moment): number {
    return this.top.belief.weighAfter(this.model.changeOf(event, reading), reading) - usual;
  }

  /** The sizes of changes have long tails, so each is tried at the size that the pool suggests. */
  private suspicions(moment: Moment): Suspicion[] {
    const { pool, reading, steps, leader, isAtLeader, usual, scale } = moment;
    const [{ sites, parameters }, { past }] = [this.model, this.top];
    const suspect = (event: Event, share: number, gain = share && this.gainOf(event, moment)): Suspicion => {
      const odds = this.hazardOf(event.kind as keyof typeof PRIOR_COUNT) * steps * share;
      const key = event.kind === 'return' ? Number(event.name) : event.kind;
      return { key, odds, gain, born: (all) => this.branch(moment, event, all) };
    };
    const returns = past.map(({ name, belief }) => {
      const away = pool.clock - belief.clock;
      const aged = parameters.signal * (Math.min(2 * parameters.drift * away, 1) + parameters.wander * away);
      return suspect({ kind: 'return', name }, 1 / past.length, belief.catchUp().weigh(reading, aged) - usual);
    });
    return returns.concat(
      suspect({ kind: 'replace', name: pool.clock, scale }, 1 / (1 + SHOCK.rare * (scale - 1))),
      suspect({ kind: 'nudge' }, 1),
      suspect({ kind: 'jump', scale }, 1 / scale),
      suspect({ kind: 'local', point: sites.points[leader], scale }, Number(isAtLeader) / (2 * scale)),
      suspect({ kind: 'segment' }, Number(reading.features.own.length > 0)),
    );
  }

  /** A local change away from the leader is born when the watch believes in it, or when one pool all but proves it. */
  private localChanges(moment: Moment): Story[] {
    const { pool, reading, leader, steps, scale } = moment;
    const [watch, { watched }] = [this.watches.of(reading.features, leader), this.model.sites.kernel];
    const unseen = watch.learn(this.top, leader, reading, pool.count, steps, this.hiddenHazard / watched);
    const post = watch.posts[reading.site];
    const believed = post.odds > 1 ? post.odds : 0;
    if (!believed && moment.isAtLeader) return [];
    const gain = this.gainOf({ kind: 'local', scale }, moment);
    const prior = Math.min((this.hazardOf('local') / watched + watch.comeback(post, this.top)) * unseen, 1 / 2) / scale;
    const isPlain = gain > 1 && prior * Math.exp(gain) > BEAM.join;
    if (!believed && !isPlain) return [];
    watch.clearAround(reading.site);
    const odds = Math.max(believed && Math.min(believed * Math.exp(-gain), 1e3), isPlain ? prior : 0);
    return [this.branch(moment, { kind: believed ? 'found' : 'local', point: pool.point, scale, odds }, odds)];
  }

  /** With its prior chance, under a Cauchy law that is wider than the function and the noise. */
  private evidenceAsOutlier({ weight }: Reading, gap: number): number {
    const [{ likelihood, parameters }, { latent, variance }] = [this.model, this.traces[this.traces.length - 1]];
    const noise = 1 / (weight * likelihood.information(likelihood.mean(latent + gap)));
    const width = variance + 4 * parameters.signal + 16 * noise;
    const chance = OUTLIER.chance * (1 + (this.top.count('outlier') * parameters.life) / this.exposure);
    return Math.log(chance) - Math.log(1 + width / noise) / 2 - Math.log(1 + (gap * gap) / width);
  }
}
