import { csv } from '#pages';
import type { Cell } from '../results/cell.js';
import type { Results } from '../results/results.js';
import { meanCurve } from './curves.js';
import { summaryFiles, type Formulas } from './summary.js';

/** `results.json`, the tidy tables and those for a paper. */
export function dataFiles(results: Results, cells: readonly Cell[], formulas?: Formulas): Record<string, string> {
  const { seed } = results.experiment;
  const metrics = results.results.flatMap(({ envLabel, agent, metrics: own = {} }) =>
    Object.entries(own).map(([name, { mean, low, high }]) => [envLabel, agent, name, mean, low, high]),
  );
  return {
    ...summaryFiles(results, formulas),
    ...(metrics.length > 0 && { 'metrics.csv': csv(['env', 'agent', 'metric', 'mean', 'low', 'high'], metrics) }),
    'results.json': `${JSON.stringify(results)}\n`,
    'summary.csv': csv(
      [
        'env',
        'agent',
        'told',
        'horizon',
        'segments',
        'runs',
        'regret',
        'low',
        'high',
        'interquartile_mean',
        'mean_delay',
        'false_alarms',
        'missed',
      ],
      results.results.map(({ envLabel, agent, told, horizon, segments, runs, regret, detection }) => [
        envLabel,
        agent,
        told,
        horizon,
        segments,
        runs,
        regret.mean,
        regret.low,
        regret.high,
        regret.interquartileMean,
        detection.meanDelay,
        detection.falseAlarms,
        detection.missed,
      ]),
    ),
    'runs.csv': csv(
      ['env', 'agent', 'seed', 'regret'],
      results.results.flatMap(({ envLabel, agent, regret }) =>
        regret.byRun.map((value, run) => [envLabel, agent, seed + run, value]),
      ),
    ),
    'curves.csv': csv(
      ['env', 'agent', 't', 'regret', 'low', 'high'],
      cells
        .filter(({ failure }) => !failure)
        .flatMap((cell) =>
          meanCurve(cell).map(({ t, mean, low, high }) => [
            cell.env.label,
            cell.agent.label,
            t,
            ...[mean, low, high].map((value) => value && Number(value.toPrecision(6))),
          ]),
        ),
    ),
    'comparisons.csv': csv(
      ['env', 'agent', 'versus', 'difference', 'low', 'high', 'probability_of_improvement', 'within_noise'],
      results.comparisons.map(
        ({ env, agent, versus, difference: { mean, low, high }, probabilityOfImprovement, withinNoise }) => [
          env,
          agent,
          versus,
          mean,
          low,
          high,
          probabilityOfImprovement,
          withinNoise,
        ],
      ),
    ),
  };
}
