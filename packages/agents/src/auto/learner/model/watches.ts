import { pointKey } from '#core';
import type { Features } from './design.js';
import { isGraded } from './factors.js';
import type { Model } from './model.js';
import { Watch, type Post } from './watch.js';

/** The oldest kind of visitor makes room beyond this many. */
const MOST_KINDS = 256;

export type StoredWatches = [string, Post[]][];

/** A watch for each kind of visitor. Kinds differ in their category, and where a number or the time matters, in their best point. A new one starts from the last. */
export class Watches {
  readonly byKind: Map<string, Watch>;
  /** For each function, what it is called whatever other terms there are. */
  private readonly names: string[] = [];
  private readonly isGraded: boolean;

  constructor(
    private readonly model: Model,
    stored: StoredWatches,
  ) {
    const { terms, starts } = model.design;
    this.byKind = new Map(stored.map(([kind, posts]) => [kind, new Watch(model, posts)]));
    this.isGraded = terms.some(({ factor, role, chance }) => role === 'choice' && chance > 0.8 && isGraded(factor));
    terms.forEach(({ factor, role, cells }, term) => {
      if (role === 'choice')
        cells.forEach((cell, i) => (this.names[starts[term] + i] = JSON.stringify([factor, cell])));
    });
  }

  kindOf({ own }: Features, leader: number): string {
    // The first term is the likeliest, and more would split the visitors into too many kinds.
    const category = own.length > 0 ? this.names[own[0]] : '';
    return this.isGraded ? category + pointKey(this.model.sites.points[leader]) : category;
  }

  of(features: Features, leader: number): Watch {
    const [{ byKind }, kind] = [this, this.kindOf(features, leader)];
    if (!byKind.has(kind) && byKind.size >= MOST_KINDS) byKind.delete(byKind.keys().next().value as string);
    if (!byKind.has(kind)) byKind.set(kind, new Watch(this.model, [...byKind.values()].at(-1)?.posts));
    return byKind.get(kind) as Watch;
  }

  save(): StoredWatches {
    return [...this.byKind].map(([kind, { posts }]) => [kind, posts.map((post) => ({ ...post }))]);
  }
}
