// Keeps one metric's mean below a bound, in each cell of the settings and in all that is served.
import type { Value } from '../settings/declaration.js';

export interface GuardCell {
  /** One of its settings. */
  readonly values: readonly Value[];
  count: number;
  sum: number;
  /** Its asks in line. */
  out: number;
  /** Its last measurement. */
  last: number;
}

export interface GuardState {
  readonly cells: [key: string, cell: GuardCell][];
  /** The measurements so far, their sum, and the number at which the cells next fade. */
  served: number;
  total: number;
  fadesAt: number;
  /** Within the cells: the measurements compared, and the running means of their gaps' squares and absolute cubes. */
  compared: number;
  variance: number;
  cubes: number;
  /** The excess over the bound since it was last 0, as in a CUSUM, and whether it must now be repaid. */
  debt: number;
  isInDebt: boolean;
}

/** A cell is broken at this many deviations above the bound, and one large measurement more. */
const SURE = 2;
/** A safe cell stops gathering credit at this multiple of that margin, so that a new fault soon shows. */
const CREDIT = { margins: 1.5, leastCount: 32 };
/** Evidence halves as the age doubles, so a broken cell is tried ever more rarely. The age starts at `young`. */
const FADING = { young: 1000, growth: 1.05, leastCount: 0.5 };
/** In large measurements: the debt that must be repaid, and the most that is remembered. */
const DEBT = { due: 3, most: 30 };
const MEMORY = 2000;
const MOST_CELLS = 1024;

export const newGuardState = (): GuardState => ({
  cells: [],
  served: 0,
  total: 0,
  fadesAt: 0,
  compared: 0,
  variance: 0,
  cubes: 0,
  debt: 0,
  isInDebt: false,
});

const meanOf = ({ sum, count }: GuardCell): number => (count > 0 ? sum / count : Infinity);

export class Guard {
  readonly cells: Map<string, GuardCell>;
  /** Over all cells. Undefined until they are next needed. */
  private totals: { count: number; sum: number; least: number } | undefined;

  /** @param isRelative - Whether the bound is on the excess over the other cells, as for failures. */
  constructor(
    private readonly bound: number,
    private readonly isRelative: boolean,
    readonly state: GuardState = newGuardState(),
  ) {
    this.cells = new Map(state.cells);
  }

  save(): GuardState {
    return { ...this.state, cells: [...this.cells] };
  }

  /** The size of the measurements that make most of the variance: 1 for rare errors. */
  private get large(): number {
    return this.state.cubes / this.state.variance || 0;
  }

  private marginOf(count: number): number {
    return SURE * Math.sqrt(count * this.state.variance) + this.large;
  }

  private cellAt(key: string, values: readonly Value[]): GuardCell {
    const { cells } = this;
    const known = cells.get(key);
    if (known) return known;
    if (cells.size >= MOST_CELLS) {
      const fewest = [...cells].sort(([, a], [, b]) => a.count + a.out - b.count - b.out).slice(0, MOST_CELLS / 2);
      for (const [other] of fewest) cells.delete(other);
      this.totals = undefined;
    }
    const cell = { values, count: 0, sum: 0, out: 0, last: 0 };
    cells.set(key, cell);
    return cell;
  }

  /** An ask enters the line, or with −1 leaves it. */
  count(key: string, values: readonly Value[], asks: 1 | -1): void {
    const cell = this.cellAt(key, values);
    cell.out = Math.max(cell.out + asks, 0);
  }

  measure(key: string, values: readonly Value[], measured: number): void {
    const { state, bound } = this;
    const cell = this.cellAt(key, values);
    // A run of failures is an outage, which the policy deals with, and counts as one.
    const value = this.isRelative && cell.last > 0 ? 0 : measured;
    if (cell.count > 0) {
      const gap = Math.abs(value - meanOf(cell)) * Math.sqrt(cell.count / (cell.count + 1));
      const share = 1 / Math.min(++state.compared, MEMORY);
      state.variance += share * (gap ** 2 - state.variance);
      state.cubes += share * (gap ** 3 - state.cubes);
    }
    const credit = cell.count * bound - cell.sum;
    const kept =
      cell.count >= CREDIT.leastCount && credit > CREDIT.margins * this.marginOf(cell.count) ? 1 - 1 / cell.count : 1;
    [cell.count, cell.sum, cell.last] = [kept * cell.count + 1, kept * cell.sum + value, measured];
    state.total += measured;
    state.debt = Math.min(Math.max(state.debt + value - bound, 0), DEBT.most * this.large);
    state.isInDebt = state.debt > (state.isInDebt ? 0 : DEBT.due * this.large);
    if (++state.served >= state.fadesAt) this.fade();
    this.totals = undefined;
  }

  private fade(): void {
    const { state, cells } = this;
    state.fadesAt = (state.served + FADING.young) * FADING.growth - FADING.young;
    for (const [key, cell] of cells) {
      [cell.count, cell.sum] = [cell.count / FADING.growth, cell.sum / FADING.growth];
      if (cell.count < FADING.leastCount && cell.out === 0) cells.delete(key);
    }
  }

  private get overall(): NonNullable<Guard['totals']> {
    if (this.totals) return this.totals;
    const totals = (this.totals = { count: 0, sum: 0, least: Infinity });
    for (const cell of this.cells.values()) {
      totals.count += cell.count;
      totals.sum += cell.sum;
      totals.least = Math.min(totals.least, meanOf(cell));
    }
    return totals;
  }

  /** Where no cell keeps the bound, the best one stands for it. */
  private boundFor(cell: GuardCell): number {
    const { count, sum, least } = this.overall;
    if (!this.isRelative) return Math.max(this.bound, least);
    const others = Math.max(sum - cell.sum, 0);
    return count - cell.count < 1 ? Infinity : this.bound + (others + SURE * Math.sqrt(others)) / (count - cell.count);
  }

  /** Whether a cell is known to break the bound, if its asks in line turn out like the others. */
  isBroken(cell: GuardCell | undefined): boolean {
    if (!cell || cell.count === 0 || meanOf(cell) <= this.bound) return false;
    const count = cell.count + cell.out;
    return count * (meanOf(cell) - this.boundFor(cell)) > this.marginOf(count);
  }

  /** Whether a cell has not been seen to keep the bound, while another has. */
  isDoubted(cell: GuardCell | undefined): boolean {
    if (this.isRelative) return this.isBroken(cell);
    const mean = cell ? meanOf(cell) : Infinity;
    return mean > this.bound && mean > this.overall.least;
  }

  /** Whether all that is served breaks the bound, over the cells' memory or by a run of late. */
  get isExceeded(): boolean {
    const { count, sum } = this.overall;
    return sum - count * this.bound > 2 * this.marginOf(count) || this.state.debt > (DEBT.most / 2) * this.large;
  }

  isBarred(cell: GuardCell | undefined): boolean {
    return this.state.isInDebt ? this.isDoubted(cell) : this.isBroken(cell);
  }
}
