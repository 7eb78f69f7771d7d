import type { Restraint } from '#agents';
import type { Point } from '#core';
import type { Metrics } from '../asks/table.js';
import type { Value } from '../settings/declaration.js';
import type { Layout } from '../settings/layout.js';
import { Guard, type GuardCell, type GuardState } from './guard.js';
import type { GuardRule } from './rules.js';

/** Failures have no rule. */
export type StoredGuards = { readonly rule?: GuardRule; readonly state: GuardState }[];

/** A setting may fail in this share of its asks more than the others do. */
const MORE_FAILURES = 0.01;
/** A setting with many values is cut into bins: about so many cells in all, and within these bounds for each. */
const BINS = { cells: 256, least: 4, most: 32 };

export const signOf = (rule?: GuardRule): number => (rule?.kind === 'min' ? -1 : 1);

/** The guards on the declared metrics, and one on failures from the first failure on. */
export class Guards implements Restraint {
  readonly all: { readonly rule?: GuardRule; readonly guard: Guard }[] = [];
  private readonly keys: WeakMap<Point, { exact: string; binned: string }> = new WeakMap();

  /** It keeps what is stored of each rule that is still the same, under any layout. */
  constructor(
    private readonly layout: Layout,
    rules: readonly GuardRule[] = [],
    stored: StoredGuards = [],
  ) {
    for (const rule of [...rules, undefined]) {
      const state = stored.find((one) => JSON.stringify(one.rule) === JSON.stringify(rule))?.state;
      const cells = state?.cells.flatMap(([, cell]): GuardState['cells'] => {
        const point = layout.pointOf(cell.values);
        return point ? [[this.keyOf(point, rule), cell]] : [];
      });
      if (rule || state) this.add(rule, state && cells && { ...state, cells });
    }
  }

  private add(rule?: GuardRule, state?: GuardState): void {
    this.all.push({ rule, guard: new Guard(rule ? signOf(rule) * rule.bound : MORE_FAILURES, !rule, state) });
  }

  save(): StoredGuards {
    return this.all.map(({ rule, guard }) => ({ rule, state: guard.save() }));
  }

  /** Failures often have a sharp edge, which a bin would blur. */
  private keyOf(point: Point, rule?: GuardRule): string {
    let keys = this.keys.get(point);
    if (!keys) {
      const bins = Math.min(Math.max(Math.round(BINS.cells ** (1 / point.length)), BINS.least), BINS.most);
      const binned = this.layout.scales.map(({ low, high, count, ordered }, axis) =>
        ordered && count > Math.max(bins, BINS.most / 2)
          ? Math.min(Math.floor((bins * (point[axis] - low)) / (high - low)), bins - 1)
          : point[axis],
      );
      this.keys.set(point, (keys = { exact: point.join(), binned: binned.join() }));
    }
    return rule ? keys.binned : keys.exact;
  }

  count(point: Point, values: readonly Value[], asks: 1 | -1): void {
    for (const { rule, guard } of this.all) guard.count(this.keyOf(point, rule), values, asks);
  }

  measure(point: Point, values: readonly Value[], hasFailed: boolean, metrics: Metrics | undefined): void {
    if (hasFailed && this.all.every(({ rule }) => rule)) this.add();
    for (const { rule, guard } of this.all) {
      const value = !rule
        ? Number(hasFailed)
        : metrics && Object.hasOwn(metrics, rule.name)
          ? signOf(rule) * metrics[rule.name]
          : undefined;
      if (value !== undefined) guard.measure(this.keyOf(point, rule), values, value);
    }
  }

  get isActive(): boolean {
    return this.all.length > 0;
  }

  private holdsAt(point: Point, holds: (guard: Guard, cell: GuardCell | undefined) => boolean): boolean {
    return this.all.some(({ rule, guard }) => holds(guard, guard.cells.get(this.keyOf(point, rule))));
  }

  /** The guards that keep a point from being served or from being called the best, each with the point's mean if it has one. */
  objectionsTo(point: Point): { rule?: GuardRule; mean?: number; bars: boolean }[] {
    return this.all.flatMap(({ rule, guard }) => {
      const cell = guard.cells.get(this.keyOf(point, rule));
      const mean = cell?.count ? (signOf(rule) * cell.sum) / cell.count + 0 : undefined;
      const bars = guard.isBarred(cell);
      return bars || (mean !== undefined && guard.isDoubted(cell)) ? { rule, mean, bars } : [];
    });
  }

  bars(point: Point): boolean {
    return this.holdsAt(point, (guard, cell) => guard.isBarred(cell));
  }

  doubts(point: Point): boolean {
    return this.holdsAt(point, (guard, cell) => guard.isDoubted(cell));
  }
}
