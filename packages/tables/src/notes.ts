import { show } from '#core';

const MOST_LISTED = 5;

/** What was guessed or left out. A note is a kind of thing, its instances, and the flag that overrules it. */
export class Notes {
  private readonly kinds: Map<string, { flag: string | undefined; items: Set<string | number> }> = new Map();

  /** @param item - A name, or a line's number. */
  add(what: string, flag?: string, item?: string | number): void {
    const kind = this.kinds.get(what) ?? { flag, items: new Set() };
    this.kinds.set(what, kind);
    if (item !== undefined && kind.items.size <= MOST_LISTED) kind.items.add(item);
  }

  has(flag: string): boolean {
    return [...this.kinds.values()].some((kind) => kind.flag === flag);
  }

  get list(): string[] {
    return [...this.kinds].map(([what, { flag, items }]) => {
      const listed = [...items].map((item, i) =>
        i === MOST_LISTED ? 'more' : typeof item === 'number' ? `line ${item}` : show(item),
      );
      return `${what}${listed.length > 0 ? `: ${listed.join(', ')}` : ''}${flag ? ` (see ${flag})` : ''}`;
    });
  }
}
