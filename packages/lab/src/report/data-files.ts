import { csv } from '#pages';
import type { Cell } from '../results/cell.js';
import { detectionsIn } from '../results/detections.js';
import type { Results } from '../results/results.js';
import type { Interval } from '../results/statistics/estimates.js';
import { meanCurve } from './curves.js';
import { summaryFiles, type Formulas } from './summary.js';

/** `results.json`, the tidy tables and those for a paper. */
export function dataFiles(results: Results, cells: readonly Cell[], formulas?: Formulas): Record<string, string> {
  const { seed } = results.experiment;
  const metrics = results.results.flatMap(({ envLabel, agent, metrics: own = {} }) =>
    Object.entries(own).map(([name, { mean, low, high }]) => [envLabel, agent, name, mean, low, high]),
  );
  const columns = (name: string): string[] => [name, `${name}_low`, `${name}_high`];
  const cellsOf = (interval: Interval | null): (number | null)[] =>
    interval ? [interval.mean, interval.low, interval.high] : [null, null, null];
  const detections = results.experiment.envs
    .flatMap(({ label }) => detectionsIn(results, label))
    .map(({ env, agent, delay, falseAlarms, missed }) => [
      env,
      agent,
      ...[delay, falseAlarms, missed].flatMap(cellsOf),
    ]);
  const laws = (results.scaling ?? []).map(({ env, agent, option, exponent, factor, isBent }) => [
    env,
    agent,
    option,
    ...cellsOf(exponent),
    factor,
    !isBent,
  ]);
  return {
    ...(detections.length > 0 && {
      'detection.csv': csv(['env', 'agent', ...['delay', 'false_alarms', 'missed'].flatMap(columns)], detections),
    }),
    ...(laws.length > 0 && {
      'scaling.csv': csv(['env', 'agent', 'option', ...columns('exponent'), 'factor', 'is_power_law'], laws),
    }),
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
