import type { Comparison, Failure, Results } from '../results/results.js';
import { formatNumber, formatRange, printable, tableAsText, type Table } from './text.js';

export function regretTable({ results, timing, tables }: Results, env: string): Table {
  const rows = results
    .map((result, i) => ({ ...result, time: timing[i].microsecondsPerStep }))
    .filter(({ envLabel }) => envLabel === env)
    .sort((a, b) => a.regret.mean - b.regret.mean)
    .map(({ agent, told, regret, detection: { meanDelay, falseAlarms, missed }, time }) => [
      agent,
      told,
      formatNumber(regret.mean),
      formatRange(regret),
      ...[regret.interquartileMean, meanDelay, falseAlarms, missed, time].map(formatNumber),
    ]);
  const fixed = tables
    .filter((table) => table.env === env)
    .map(({ bestFixedArm: { name, regret } }) => [
      `best fixed arm (${name})`,
      'hindsight',
      formatNumber(regret),
      ...Array<string>(6).fill('–'),
    ]);
  return {
    head: ['agent', 'told', 'regret', '95% interval', 'IQM', 'delay', 'false alarms', 'missed', 'µs/step'],
    rows: [...rows, ...fixed],
    words: [0, 1],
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

export function describeFailure({ agent, env, seed, step, message }: Failure): string {
  return printable(
    `${agent} failed on ${env}, seed ${seed}, ${step > 0 ? `step ${step}` : 'before step 1'}: ${message.replace(/\s*\n\s*/g, ' ')}`,
  );
}

export function describeSetting({ results }: Results, env: string): string | undefined {
  const result = results.find(({ envLabel }) => envLabel === env);
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
  return (
    result && [count(result.horizon, 'step'), count(result.segments, 'segment'), count(result.runs, 'run')].join(', ')
  );
}

const MOST_PAIRS = 10;

/** The results as the command prints them. With many agents, only the first agent's pairs are shown. */
export function formatResults(results: Results): string {
  const sections = results.experiment.envs.flatMap(({ label }) => {
    const setting = describeSetting(results, label);
    if (!setting) return [];
    const pairs = results.comparisons.filter(({ env }) => env === label);
    const shown = pairs.filter(({ agent }) => pairs.length <= MOST_PAIRS || agent === pairs[0].agent);
    const tables = [regretTable(results, label), ...(shown.length > 0 ? [comparisonTable(shown)] : [])];
    return [`${printable(label)}: ${setting}. Lower regret is better.`, ...tables.map(tableAsText)];
  });
  if (results.ranking.length > 0)
    sections.push(
      'Across the environments ("≈ next": within noise of the next agent):',
      tableAsText(rankingTable(results)),
    );
  return sections.join('\n\n');
}
