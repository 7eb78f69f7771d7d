import { formatNumber, formatRange, printable, tableAsText, type Table } from '#pages';
import type { Detection } from '../results/detections.js';
import type { Comparison, Failure, Results } from '../results/results.js';
import { standingsIn } from '../results/standings.js';
import { pairedDifference, type Interval } from '../results/statistics/estimates.js';
import { isToldChanges } from '../results/summarise.js';
import type { Scaling } from '../results/sweeps.js';

export function regretTable(results: Results, env: string): Table {
  const standings = standingsIn(results, env);
  const tuned = standings.some(({ chosen }) => chosen !== undefined);
  const timing = results.timing.filter((one) => one.env === env);
  const rows = standings.map(({ result: { agent, told, regret, detection }, rank, nearBest, chosen = '' }) => [
    `${rank}${nearBest ? ' ≈ best' : ''}`,
    agent,
    told,
    formatNumber(regret.mean),
    formatRange(regret),
    ...[
      regret.interquartileMean,
      detection.meanDelay,
      detection.falseAlarms,
      isToldChanges(told) ? null : detection.missed,
      timing.find((one) => one.agent === agent)?.microsecondsPerStep ?? null,
    ].map(formatNumber),
    chosen,
  ]);
  const fixed = results.tables
    .filter((table) => table.env === env)
    .map(({ bestFixedArm: { name, regret } }) => [
      '',
      `best fixed arm (${name})`,
      'hindsight',
      formatNumber(regret),
      ...Array<string>(6).fill('–'),
      '',
    ]);
  const head = ['rank', 'agent', 'told', 'regret', '95% interval', 'IQM', 'delay', 'false alarms', 'missed', 'µs/step'];
  if (tuned) head.push('tuned to');
  return {
    head,
    rows: [...rows, ...fixed].map((row) => row.slice(0, head.length)),
    words: [0, 1, 2, 10],
    leading: [0, 1, 3, 4],
  };
}

/** A row for each of the agents' own metrics in an environment. */
export function metricTable({ results }: Results, env: string): Table {
  const rows = results
    .filter(({ envLabel }) => envLabel === env)
    .flatMap(({ agent, metrics = {} }) =>
      Object.entries(metrics).map(([name, interval]) => [
        name,
        agent,
        formatNumber(interval.mean),
        formatRange(interval),
      ]),
    );
  return {
    head: ['metric', 'agent', 'mean', '95% interval'],
    rows: rows.sort(([a], [b]) => Number(a > b) - Number(a < b)),
    words: [0, 1],
  };
}

const withRange = (interval: Interval | null): string =>
  interval ? formatNumber(interval.mean) + (interval.low === null ? '' : ` (${formatRange(interval)})`) : '–';

export function detectionTable(detections: readonly Detection[]): Table {
  return {
    head: ['agent', 'delay', 'false alarms', 'missed'],
    rows: detections.map(({ agent, delay, falseAlarms, missed }) => [
      agent,
      ...[delay, falseAlarms, missed].map(withRange),
    ]),
    words: [0],
  };
}

/** Every pair in an environment if there are few, or else each agent with the next in rank. */
export function pairsToShow(results: Results, env: string, most: number): Comparison[] {
  const pairs = results.comparisons.filter((pair) => pair.env === env);
  if (pairs.length <= most) return pairs;
  const ranked = standingsIn(results, env).map(({ result }) => result);
  return ranked.slice(1).map((next, i) => ({
    env,
    agent: ranked[i].agent,
    versus: next.agent,
    ...pairedDifference(ranked[i].regret.byRun, next.regret.byRun),
  }));
}

export function lawsByTitle({ scaling = [] }: Results): [title: string, laws: Scaling[]][] {
  const titleOf = ({ env, option }: Scaling): string => `Regret ≈ factor · ${option}^exponent on ${env}:`;
  return [...new Set(scaling.map(titleOf))].map((title) => [title, scaling.filter((law) => titleOf(law) === title)]);
}

export function scalingTable(laws: readonly Scaling[]): Table {
  return {
    head: ['agent', 'exponent', '95% interval', 'factor', ''],
    rows: laws.map(({ agent, exponent, factor, isBent }) => [
      agent,
      formatNumber(exponent.mean),
      formatRange(exponent),
      formatNumber(factor),
      isBent ? 'no power law' : '',
    ]),
    words: [0, 4],
  };
}

function verdict({ agent, versus, difference, withinNoise }: Comparison): string {
  if (difference.low === null) return 'one run cannot tell';
  return withinNoise ? 'within noise' : `${difference.mean < 0 ? agent : versus} is better`;
}

export function comparisonTable(comparisons: readonly Comparison[]): Table {
  return {
    head: ['A', 'B', 'A − B', '95% interval', 'P(A beats B)', 'verdict'],
    rows: comparisons.map((pair) => [
      pair.agent,
      pair.versus,
      formatNumber(pair.difference.mean),
      formatRange(pair.difference),
      pair.probabilityOfImprovement.toFixed(2),
      verdict(pair),
    ]),
    words: [0, 1, 5],
    leading: [0, 1, 5],
  };
}

export function rankingTable({ ranking }: Results): Table {
  return {
    head: ['rank', 'agent', 'regret ÷ random', '95% interval', ''],
    rows: ranking.map(({ agent, normalizedRegret, tiedWithNext }, i) => [
      String(i + 1),
      agent,
      formatNumber(normalizedRegret.mean),
      formatRange(normalizedRegret),
      tiedWithNext ? '≈ next' : '',
    ]),
    words: [1, 4],
  };
}

/** What happened, where in the user's code, and how to see it again: one string for each line. */
export function describeFailure({ agent, env, seed, step, message, stack, command }: Failure): string[] {
  return [
    `${agent} failed on ${env}, seed ${seed}, ${step > 0 ? `step ${step}` : 'before step 1'}: ${message.replace(/\s*\n\s*/g, ' ')}`,
    ...(stack?.split('\n') ?? []).map((line) => `    ${line}`),
    ...(command ? [`  To play it again: ${command}`] : []),
  ].map(printable);
}

export function describeSetting({ results }: Results, env: string): string | undefined {
  const result = results.find(({ envLabel }) => envLabel === env);
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
  return (
    result && [count(result.horizon, 'step'), count(result.segments, 'segment'), count(result.runs, 'run')].join(', ')
  );
}

const MOST_PAIRS = 10;

/** The results as the command prints them. With more than five agents, each is paired with the next in rank. */
export function formatResults(results: Results): string {
  const sections = results.experiment.envs.flatMap(({ label }) => {
    const setting = describeSetting(results, label);
    if (!setting) return [];
    const shown = pairsToShow(results, label, MOST_PAIRS);
    const tables = [regretTable(results, label), metricTable(results, label), comparisonTable(shown)].filter(
      ({ rows }) => rows.length > 0,
    );
    return [`${printable(label)}: ${setting}. Lower regret is better.`, ...tables.map(tableAsText)];
  });
  for (const [title, laws] of lawsByTitle(results)) sections.push(printable(title), tableAsText(scalingTable(laws)));
  if (results.ranking.length > 0)
    sections.push(
      'Across the environments ("≈ next": within noise of the next agent):',
      tableAsText(rankingTable(results)),
    );
  return sections.join('\n\n');
}
