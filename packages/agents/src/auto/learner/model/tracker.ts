// Bayesian online detection of changes: a beam of likely stories, with scouts for new changes and a watch for hidden ones.
import { sumOf } from '#core';
import { BEAM, BURST, HIDDEN, LIFE, PRIOR_COUNT, SEARCH, SHOCK } from '../../constants.js';
import { isOutlier, type Event, type Pool } from '../history/pool.js';
import { Belief } from './belief.js';
import { WANDER, type Features } from './design.js';
import type { Model, Reading } from './model.js';
import { Scouts, type Suspicion } from './scouts.js';
import { Story } from './story.js';
import type { Watches } from './watches.js';

/** What was expected of a pool, just before it was learned. */
export type Trace = Readonly<Record<'latent' | 'variance' | 'wander', number>>;

/** The pool in hand. `usual` is its evidence with no event, and `scale` its miss in usual changes, from 1 up. */
interface Moment extends Readonly<Record<'steps' | 'leader' | 'usual' | 'scale', number>> {
  readonly pool: Pool;
  readonly reading: Reading;
  readonly isAtLeader: boolean;
}

/** Beyond this many weights a scout is dear. */
const DEAR = 96;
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
    this.scouts = new Scouts(model.size > DEAR || model.design.isPersonal ? BEAM.dear : BEAM.born);
  }

  get top(): Story {
    return this.beam[0];
  }

  private get exposure(): number {
    return this.top.belief.clock - this.start + this.model.parameters.life;
  }

  /** The rate so far, or that of the last two if they came in a burst. */
  hazardOf(kind: keyof typeof PRIOR_COUNT): number {
    const [{ top, exposure }, { life }] = [this, this.model.parameters];
    const burst = BURST.count / (top.belief.clock - (top.clocks[kind]?.at(-2) ?? -Infinity) + BURST.lives * life);
    return kind === this.ruledOut ? 0 : Math.max((PRIOR_COUNT[kind] + top.count(kind)) / exposure, burst);
  }

  /** Of an overtaking anywhere. Its prior part stops falling, so that a long calm does not slow the next discovery. */
  get hiddenHazard(): number {
    const [{ top, exposure }, { life }] = [this, this.model.parameters];
    const functions = 1 + top.count('replace') + top.count('return');
    const prior = HIDDEN.count / functions / Math.min(exposure, HIDDEN.lives * life);
    return prior + (HIDDEN.found * top.count('found') + HIDDEN.seen * top.count('local')) / exposure;
  }

  /** Those among which a hazard is shared. */
  get places(): number {
    return Math.min(this.model.sites.kernel.places, LIFE.mostPlaces);
  }

  leaderFor(features: Features): number {
    const heights = this.model.sites.points.map((_, site) => this.top.belief.heightAt(site, features));
    return heights.indexOf(Math.max(...heights));
  }

  private trace({ row }: Reading): Trace {
    const { belief } = this.top;
    this.traces.push({ latent: belief.meanOf(row), variance: belief.varianceOf(row), wander: belief.mean[WANDER] });
    return this.traces[this.traces.length - 1];
  }

  /** Learns from an old pool, whose event is no longer in doubt. */
  recall(pool: Pool): void {
    const reading = this.model.read(pool);
    const sighting = pool.event && { features: reading.features, leader: this.leaderFor(reading.features), shock: 0 };
    this.beam = [this.top.told(pool, this.traces.length, reading, sighting)];
    this.trace(reading);
    if (!isOutlier(pool)) this.top.belief.learn(reading);
  }

  /** @param isWatched - False for a pool that the watches have had already. */
  learn(pool: Pool, isWatched: boolean = true): void {
    const { model, beam, scouts, top } = this;
    const { signal, tails, family } = model.parameters;
    const [reading, steps, living] = [model.read(pool), pool.clock - top.belief.clock, beam.concat(scouts.stories)];
    for (const { belief } of living) belief.advance(pool.clock, reading);
    const [{ latent, variance }, leader] = [this.trace(reading), this.leaderFor(reading.features)];
    const gap = model.likelihood.link(reading.value, reading.weight) - latent;
    const usual = model.likelihood.update(reading.value, reading.weight, latent, variance).evidence;
    const scale = usual < -ODD ? Math.max(Math.abs(gap) / (2 * Math.sqrt(signal)), 1) : 1;
    const isAtLeader = model.sites.near(leader)[reading.site] >= 1 / 2;
    const moment = { pool, reading, steps, usual, scale, leader, isAtLeader };
    const isFirst = !this.doubted.delete(reading.site);
    const mayBeOdd = pool.count === 1 && usual < -ODD && family.kind !== 'coin';
    // A rare reward of a kind that recurs is part of the mean, and no evidence of a change.
    if (isFirst && mayBeOdd && pool.mean >= tails[0] && pool.mean <= tails[1]) {
      for (const { belief } of living) belief.learn(reading);
      return void this.doubted.add(reading.site);
    }
    const [born, suspicions] = [isWatched ? this.localChanges(moment) : [], this.suspicions(moment)];
    if (!isWatched && pool.event?.odds) born.push(this.branch(moment, pool.event, pool.event.odds));
    for (const suspicion of suspicions) scouts.renew(suspicion, reading, usual);
    const odd = mayBeOdd && this.ruledOut !== 'outlier' ? this.evidenceAsOutlier(reading, gap) : -Infinity;
    if (isFirst && odd > usual - 1) this.doubted.add(reading.site);
    const skipper = odd - usual > Math.log(BEAM.join) ? this.branch(moment, { kind: 'outlier' }, 1) : undefined;
    if (skipper) born.push(skipper);

    const all = beam.concat(born, scouts.stories);
    const logs = all.map((one) => Math.log(one.weight) + (one === skipper ? odd : one.belief.learn(reading)));
    const best = Math.max(...logs);
    const total = sumOf(all, (story, i) => (story.weight = Math.exp(logs[i] - best)));
    for (const story of all) story.weight /= total;
    const stays = (story: Story): boolean => story.weight > BEAM.leave || story === skipper;
    const ranked = beam.concat(born, scouts.review(suspicions)).sort((a, b) => b.weight - a.weight);
    this.beam = ranked.filter(stays).slice(0, BEAM.size);
    if (isWatched && this.top.name !== top.name)
      for (const { posts } of this.watches.byKind.values()) for (const post of posts) post.odds = 0;
    this.isBaffled = best < -SEARCH.baffled;
  }

  private branch({ pool, reading, leader, isAtLeader, usual }: Moment, event: Event, odds: number): Story {
    const sighting = { features: reading.features, leader, shock: isAtLeader ? -usual : 0 };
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
    const watch = this.watches.of(reading.features, leader);
    const unseen = watch.learn(this.top.belief, leader, reading, pool.count, steps, this.hiddenHazard / this.places);
    const post = watch.posts[reading.site];
    const believed = post.odds > 1 ? post.odds : 0;
    if (!believed && moment.isAtLeader) return [];
    const gain = this.gainOf({ kind: 'local', scale }, moment);
    const prior = Math.min((this.hazardOf('local') / this.places + watch.comeback(post)) * unseen, 1 / 2) / scale;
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
    const chance = SHOCK.outlier * (1 + (this.top.count('outlier') * parameters.life) / this.exposure);
    return Math.log(chance) - Math.log(1 + width / noise) / 2 - Math.log(1 + (gap * gap) / width);
  }
}
