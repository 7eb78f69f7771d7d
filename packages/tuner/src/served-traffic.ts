// What has been served: to each choice lately, and of each setting's values over time.
import type { Value } from './settings/declaration.js';
import type { Layout } from './settings/layout.js';
import type { Timeline } from './timeline.js';

export interface Served {
  readonly values: readonly Value[];
  asked: number;
  /** Its asks, each faded by those since, as of the ask numbered `at`. */
  weight: number;
  at: number;
  /** The time of that ask, if it had one. */
  time?: number;
}

/** A run of asks. For each setting it has the values that were served, and how often. */
export interface Spell {
  count: number;
  readonly axes: [value: Value, count: number][][];
}

export interface TrafficState {
  readonly choices: Served[];
  /** All asks, and the same faded. */
  count: number;
  weight: number;
  /** The asks in each spell but the last. */
  length: number;
  spells: Spell[];
  /** Each setting's first values, in the order in which they came. A chart takes its colours from that. */
  readonly firsts: Value[][];
  /** The count at each of the last changes. */
  changes: number[];
}

/** In asks: a share is of about so many. */
const MEMORY = 500;
const MOST = { choices: 512, spells: 32, axes: 6, firsts: 12, changes: 100 };

/** A spell counts so many different values of a setting. Of an ordered one with more, it counts the nearest of so many. */
export const EXACT_VALUES: number = 64;

const keys = new WeakMap<readonly Value[], string>();

function keyOf(values: readonly Value[]): string {
  let key = keys.get(values);
  if (key === undefined) keys.set(values, (key = JSON.stringify(values)));
  return key;
}

/** Where there is no room, the rarest value gives way, and its asks belong to no value. */
function tally(counts: Spell['axes'][number], value: Value, count: number): void {
  const known = counts.find(([other]) => other === value);
  if (known) return void (known[1] += count);
  if (counts.length === EXACT_VALUES) counts.sort((a, b) => b[1] - a[1]).pop();
  counts.push([value, count]);
}

function joined(first: Spell, second: Spell): Spell {
  second.axes.forEach((counts, axis) => counts.forEach((pair) => tally(first.axes[axis], ...pair)));
  return { count: first.count + second.count, axes: first.axes };
}

export class Traffic {
  private readonly choices: Map<string, Served>;

  constructor(
    readonly state: TrafficState = {
      choices: [],
      count: 0,
      weight: 0,
      length: 16,
      spells: [],
      firsts: [],
      changes: [],
    },
  ) {
    this.choices = new Map(state.choices.map((served) => [keyOf(served.values), served]));
  }

  /** Before version 5, only a sample of the settings behind the values was kept. */
  static sampledFrom({ stretches, length, recentChanges }: Timeline, layout: Layout): Traffic {
    const traffic = new Traffic();
    traffic.state.length = Math.max(traffic.state.length, length);
    for (const { values, count } of stretches) traffic.noteInSpell(layout, values, count);
    traffic.state.changes = recentChanges.map(({ told }) => told);
    return traffic;
  }

  save(): TrafficState {
    return { ...this.state, choices: this.served };
  }

  get served(): Served[] {
    return [...this.choices.values()];
  }

  find(values: readonly Value[]): Served | undefined {
    return this.choices.get(keyOf(values));
  }

  asksOf(values: readonly Value[]): number {
    return this.find(values)?.asked ?? 0;
  }

  shareOf(served: Served): number {
    return Math.min(this.weightOf(served) / this.state.weight, 1);
  }

  private weightOf({ weight, at }: Served): number {
    return weight * Math.exp((at - this.state.count) / MEMORY);
  }

  note(layout: Layout, values: readonly Value[], time: number | undefined): void {
    const { choices, state } = this;
    this.noteInSpell(layout, values, 1);
    state.weight = state.weight * Math.exp(-1 / MEMORY) + 1;
    const served = this.find(values);
    if (served) {
      [served.weight, served.at, served.time] = [this.weightOf(served) + 1, state.count, time];
      return void served.asked++;
    }
    if (choices.size === MOST.choices) {
      const rarest = this.served.sort((a, b) => this.weightOf(a) - this.weightOf(b)).slice(0, MOST.choices / 4);
      for (const one of rarest) choices.delete(keyOf(one.values));
    }
    choices.set(keyOf(values), { values, asked: 1, weight: 1, at: state.count, time });
  }

  private noteInSpell(layout: Layout, values: readonly Value[], count: number): void {
    const { state } = this;
    const axes = Math.min(values.length, MOST.axes);
    if (!((state.spells.at(-1)?.count as number) < state.length)) {
      if (state.spells.length === MOST.spells) {
        state.length *= 2;
        state.spells = state.spells.flatMap((first, i, all) => (i % 2 === 0 ? joined(first, all[i + 1]) : []));
      }
      state.spells.push({ count: 0, axes: Array.from({ length: axes }, () => []) });
    }
    const spell = state.spells[state.spells.length - 1];
    spell.count += count;
    state.count += count;
    for (let axis = 0; axis < axes; axis++) {
      const [value, firsts] = [layout.coarsened(axis, values[axis], EXACT_VALUES), (state.firsts[axis] ??= [])];
      tally(spell.axes[axis], value, count);
      if (firsts.length < MOST.firsts && !firsts.includes(value)) firsts.push(value);
    }
  }

  noteChange(): void {
    this.state.changes = [...this.state.changes.slice(1 - MOST.changes), this.state.count];
  }
}
