import { MOST_METRICS, sumOf, warnOnce, type Step } from '#core';
import type { MetricRecord } from '../plan/job.js';

/** Sums an agent's metrics between the points of a curve. */
export class MetricTally {
  private readonly byName: Map<string, { sum: number; count: number }[]> = new Map();

  constructor(private readonly points: number) {}

  add(metrics: NonNullable<Step['metrics']>, point: number): void {
    for (const [name, value] of Object.entries(metrics)) {
      if (this.byName.size === MOST_METRICS && !this.byName.has(name)) {
        warnOnce(`an agent reports more than ${MOST_METRICS} metrics, and the later ones are left out`);
        continue;
      }
      const parts = this.byName.get(name) ?? Array.from({ length: this.points }, () => ({ sum: 0, count: 0 }));
      this.byName.set(name, parts);
      parts[point].sum += value;
      parts[point].count++;
    }
  }

  records(): MetricRecord[] | undefined {
    if (this.byName.size === 0) return undefined;
    return [...this.byName].map(([name, parts]) => ({
      name,
      mean: sumOf(parts, ({ sum }) => sum) / sumOf(parts, ({ count }) => count),
      curve: parts.map(({ sum, count }) => (count > 0 ? Number((sum / count).toPrecision(6)) : null)),
    }));
  }
}
