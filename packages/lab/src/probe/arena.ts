// Plays a probe's episodes, and keeps count of them.
import { formatOptions } from '#core';
import { wildTraits, type WildOptions, type WildTraits } from '#envs';
import type { JobFailure } from '../plan/job.js';
import type { Participant } from '../plan/source.js';
import { Cell } from '../results/cell.js';
import { ratioOf, type Ratio } from '../results/statistics/ratio.js';

export interface WildWorld extends Participant {
  readonly traits: WildTraits;
}

/** The agent and some rivals on the same seeds of one world. */
export interface Bout {
  readonly world: WildWorld;
  readonly own: Cell;
  readonly rivals: readonly Cell[];
  /** One episode of random play, which says what a regret of no account is. */
  readonly scale: Cell;
}

/** As a share of the regret of random play. */
export const FLOOR = { searching: 0.01, reporting: 0.001 };
const KINDS = { arms: 'finite', line: 'grid', plane: 'grid', box: 'box' } as const;
const RANDOM: Participant = { source: { kind: 'builtin', id: 'random', options: {} }, label: 'random' };

export const suits = ({ supports }: Participant, { traits }: WildWorld): boolean =>
  supports?.includes(KINDS[traits.space]) ?? true;

export const crashIn = ({ own }: Bout): (JobFailure & { seed: number }) | undefined => own.failure;

/** Undefined if either has failed. */
export function ratioIn({ own, scale }: Bout, rival: Cell, floor: number, coverage?: number): Ratio | undefined {
  if (own.failure || rival.failure) return undefined;
  return ratioOf([...own.regrets], [...rival.regrets], floor * scale.regrets[0] || Number.MIN_VALUE, coverage);
}

export class Arena {
  spent: number = 0;
  private readonly scales: Map<string, Cell> = new Map();

  /**
   * @param given - The options that every world has.
   * @param fill - Plays the cells' episodes, and hears how many more may follow.
   */
  constructor(
    readonly agent: Participant,
    readonly given: WildOptions,
    private readonly delay: number | undefined,
    readonly budget: number,
    private nextSeed: number,
    private readonly fill: (cells: readonly Cell[], left: number) => Promise<void>,
  ) {}

  get left(): number {
    return this.budget - this.spent;
  }

  worldOf(options: WildOptions): WildWorld {
    const traits = wildTraits(options);
    const written = { ...traits, ...(this.delay && { delay: this.delay }) };
    const source = { kind: 'builtin', id: 'wild-v0', options: written } as const;
    return { source, label: source.id + formatOptions(written), horizon: traits.horizon, traits };
  }

  /** On seeds that nothing before has used, unless the first is given. */
  boutIn(
    world: WildWorld,
    rivals: readonly Participant[],
    runs: number,
    seed: number = (this.nextSeed += runs) - runs,
  ): Bout {
    const cellOf = (agent: Participant, count: number = runs): Cell => new Cell(world, agent, seed, count, 'regret');
    const scale = this.scales.get(world.label) ?? cellOf(RANDOM, 1);
    this.scales.set(world.label, scale);
    return {
      world,
      own: cellOf(this.agent),
      rivals: rivals.filter((rival) => suits(rival, world)).map((rival) => cellOf(rival)),
      scale,
    };
  }

  async playCells(cells: readonly Cell[]): Promise<void> {
    this.spent += cells.reduce((sum, { runs }) => sum + runs, 0);
    if (cells.length > 0) await this.fill(cells, Math.max(this.left, 0));
  }

  async play(bouts: readonly Bout[]): Promise<readonly Bout[]> {
    // Random play is needed only beside a rival.
    const scales = bouts.flatMap(({ rivals, scale }) =>
      rivals.length > 0 && scale.lacks(scale.firstSeed) ? [scale] : [],
    );
    await this.playCells([...bouts.flatMap(({ own, rivals }) => [own, ...rivals]), ...new Set(scales)]);
    return bouts;
  }
}
