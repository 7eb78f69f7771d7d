import { formatOptions } from '#core';
import type { Result, Results } from './results.js';
import { pairedDifference } from './statistics/estimates.js';

/** An agent's place in one environment. */
export interface Standing {
  readonly result: Result;
  /** From 1. Equal regrets share a rank. */
  readonly rank: number;
  /** Whether it is behind the best by no more than noise. One run cannot tell. */
  readonly nearBest: boolean;
  /** What tuning chose for it, as options are written. */
  readonly chosen?: string;
}

/** The best first. */
export function standingsIn({ results, tuning = [] }: Results, env: string): Standing[] {
  const sorted = results.filter(({ envLabel }) => envLabel === env).sort((a, b) => a.regret.mean - b.regret.mean);
  return sorted.map((result) => {
    const rank = 1 + sorted.findIndex(({ regret }) => regret.mean === result.regret.mean);
    const tuned = tuning.find((one) => one.env === env && one.agent === result.agent);
    return {
      result,
      rank,
      nearBest:
        rank > 1 && result.runs > 1 && pairedDifference(result.regret.byRun, sorted[0].regret.byRun).withinNoise,
      chosen: tuned && (tuned.keptDefault ? 'defaults' : formatOptions(tuned.chosen).slice(1)),
    };
  });
}
