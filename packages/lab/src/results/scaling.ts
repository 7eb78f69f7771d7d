import type { Ladder } from '../plan/sweep.js';
import type { Result } from './results.js';
import { fitPowerLaw } from './statistics/power-law.js';
import type { Scaling } from './sweeps.js';

export interface Climb {
  readonly agent: string;
  readonly points: readonly { readonly value: number; readonly regret: Result['regret'] }[];
}

/** The results on a ladder of each agent that finished on every rung. */
export function climbsOf({ rungs }: Ladder, results: readonly Result[]): Climb[] {
  const rows = rungs.map(({ env }) => results.filter(({ envLabel }) => envLabel === env.label));
  return rows[0].flatMap(({ agent }) => {
    const points = rungs.flatMap(({ value }, i) =>
      rows[i].filter((result) => result.agent === agent).map(({ regret }) => ({ value, regret })),
    );
    return points.length === rungs.length ? [{ agent, points }] : [];
  });
}

/** An agent with no regret somewhere has no power law. */
export function scalingOf(ladder: Ladder, results: readonly Result[]): Scaling[] {
  return climbsOf(ladder, results).flatMap(({ agent, points }) => {
    const usable = points.filter(({ value }) => value > 0);
    // The interval leaves each run out in turn, and needs some regret without it.
    const hasRegret = ({ regret: { byRun, mean } }: Climb['points'][number]): boolean =>
      byRun.filter((regret) => regret > 1e-9 * mean).length >= Math.min(byRun.length, 2);
    if (usable.length < 2 || !usable.every(hasRegret)) return [];
    const values = usable.map(({ value }) => value);
    const law = fitPowerLaw(
      values,
      usable.map(({ regret }) => regret.byRun),
    );
    return [law.factor, law.exponent.mean].every(Number.isFinite)
      ? [{ env: ladder.label, agent, option: ladder.option, values, ...law }]
      : [];
  });
}

export function bendsIn(laws: readonly Scaling[]): string[] {
  return laws
    .filter(({ isBent }) => isBent)
    .map(
      ({ env, agent, option }) =>
        `The regret of ${agent} on ${env} is no power law in ${option}. Its exponent is only the mean slope over these values.`,
    );
}
