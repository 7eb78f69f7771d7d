import { BEAM } from '../../constants.js';
import type { Event, Pool } from '../history/pool.js';
import type { Belief } from './belief.js';
import type { Features } from './design.js';
import type { Reading } from './model.js';

/** A pool's visitor, the site that led for them until then, each site's gap to it, and the nats that the pool cost there. */
export type Sighting = Readonly<{ features: Features; leader: number; gaps: [number, number][]; shock: number }>;

/** One event, which links to the one before. */
export interface Chapter {
  readonly event: Event;
  /** The pool that it came before, and that pool's clock. */
  readonly index: number;
  readonly clock: number;
  readonly sighting?: Sighting;
  readonly before?: Chapter;
}

/** One hypothesis: the events so far, and the belief that follows from them. */
export class Story {
  weight: number = 1;

  constructor(
    readonly belief: Belief,
    private readonly counts: Partial<Record<Event['kind'], number>> = {},
    readonly last?: Chapter,
    /** The present function's name and first clock, and the earlier ones with all that was known of them, the latest first. */
    readonly name: number = -1,
    readonly began: number = -Infinity,
    readonly past: readonly Pick<Story, 'name' | 'belief'>[] = [],
  ) {}

  /** The story with one more event, just before a pool. */
  after(chapter: Chapter, reading: Reading): Story {
    const [{ belief }, { kind, name = this.name }] = [this, chapter.event];
    const known = this.past.find((one) => one.name === name);
    const next = (known?.belief ?? belief).copy().advance(chapter.clock, reading);
    if (!known && kind !== 'outlier') next.change(belief.model.changeOf(chapter.event, reading));
    const left = name === this.name ? [] : [{ name: this.name, belief: belief.copy() }];
    const past = [...left, ...this.past.filter((one) => one !== known)].slice(0, BEAM.past);
    const [counts, began] = [{ ...this.counts, [kind]: this.count(kind) + 1 }, left[0] ? chapter.clock : this.began];
    return new Story(next, counts, { ...chapter, before: this.last }, name, began, past);
  }

  /** The story just before a pool whose event is taken as known. */
  told({ event, clock }: Pool, index: number, reading: Reading, sighting?: Sighting): Story {
    this.belief.advance(clock, reading);
    return event ? this.after({ event, index, clock, sighting }, reading) : this;
  }

  count(kind: Event['kind']): number {
    return this.counts[kind] ?? 0;
  }

  /** Those after some clock, the latest first. */
  chapters(since: number = -Infinity): Chapter[] {
    const chapters: Chapter[] = [];
    for (let chapter = this.last; chapter && chapter.clock > since; chapter = chapter.before) chapters.push(chapter);
    return chapters;
  }
}
