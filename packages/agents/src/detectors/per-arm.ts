import { pointKey, type Point } from '#core';
import type { Monitor } from './detector.js';

/** One arm's running totals: of all its rewards so far, and as they stood after each recent one. */
export interface RunningTotals {
  count: number;
  sums: number[];
}

const MOST_ARMS = 4096;

/** Runs a test on the rewards of the arm just played. */
export class PerArmMonitor implements Monitor<[string, RunningTotals][]> {
  readonly uniformOnly: boolean = false;
  private arms: Map<string, RunningTotals> = new Map();

  /** @param memory - How many totals are kept for each arm. */
  constructor(
    private readonly centre: number,
    private readonly memory: number,
    private readonly test: (totals: RunningTotals) => boolean,
  ) {}

  update(action: Point, reward: number): boolean {
    const key = pointKey(action);
    const totals = this.arms.get(key) ?? { count: 0, sums: [0] };
    this.arms.delete(key);
    this.arms.set(key, totals);
    if (this.arms.size > MOST_ARMS) this.arms.delete(this.arms.keys().next().value as string);
    totals.count++;
    if (totals.sums.push(totals.sums[totals.sums.length - 1] + reward - this.centre) > this.memory) totals.sums.shift();
    if (!this.test(totals)) return false;
    this.clear();
    return true;
  }

  clear(): void {
    this.arms.clear();
  }

  save(): [string, RunningTotals][] {
    return [...this.arms];
  }

  load(state: [string, RunningTotals][]): void {
    this.arms = new Map(state);
  }
}
