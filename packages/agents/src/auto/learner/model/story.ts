import { BEAM } from '../../constants.js';
import type { Event, Pool } from '../history/pool.js';
import type { Belief } from './belief.js';
import type { Features } from './design.js';
import type { Reading } from './model.js';

/** One event, which links to the one before. */
export interface Chapter {
  readonly event: Event;
  /** The pool that it came before, and that pool's clock. */
  readonly index: number;
  readonly clock: number;
  /** That pool's visitor, the site that led for them until then, and the nats that it cost there with no event. */
  readonly sighting?: Readonly<{ features: Features; leader: number; shock: number }>;
  readonly before?: Chapter;
}

/** One hypothesis: the events so far, and the belief that follows from them. */
export class Story {
  weight: number = 1;

  constructor(
    readonly belief: Belief,
    /** For each kind of event, the clocks at which it came. */
    readonly clocks: Partial<Record<Event['kind'], number[]>> = {},
    readonly last?: Chapter,
    /** The present function's name, and the earlier functions with all that was known of them, the latest first. */
    readonly name: number = -1,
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
    const clocks = { ...this.clocks, [kind]: [...(this.clocks[kind] ?? []), chapter.clock] };
    return new Story(next, clocks, { ...chapter, before: this.last }, name, past);
  }

  /** The story just before a pool whose event is taken as known. */
  told({ event, clock }: Pool, index: number, reading: Reading, sighting?: Chapter['sighting']): Story {
    this.belief.advance(clock, reading);
    return event ? this.after({ event, index, clock, sighting }, reading) : this;
  }

  count(kind: Event['kind']): number {
    return this.clocks[kind]?.length ?? 0;
  }

  /** Those after some clock, the latest first. */
  chapters(since: number = -Infinity): Chapter[] {
    const chapters: Chapter[] = [];
    for (let chapter = this.last; chapter && chapter.clock > since; chapter = chapter.before) chapters.push(chapter);
    return chapters;
  }
}
