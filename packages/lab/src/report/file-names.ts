import { SUMMARIES } from '#pages';
import { EPISODES } from '../folders/episode-log.js';
import type { Participant } from '../plan/source.js';
import { isSweep, type Entry, type Ladder } from '../plan/sweep.js';

const FIGURE_KINDS = ['regret', 'spread', 'actions'] as const;
const TABLES = [
  'summary.csv',
  'runs.csv',
  'curves.csv',
  'comparisons.csv',
  'detection.csv',
  'scaling.csv',
  ...SUMMARIES,
];
const COMMON = [EPISODES, 'report.html', 'results.json', ...TABLES];

/** Only letters and digits of a label reach a file name, and the numbers keep names apart. */
function nameOf(kind: string, indices: readonly number[], label: string): string {
  const slug = label
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '');
  return `${[kind, ...indices.map((index) => index + 1)].join('-')}${slug && '-'}${slug}.svg`;
}

export const figureName = (kind: (typeof FIGURE_KINDS)[number], env: number, label: string): string =>
  nameOf(kind, [env], label);
export const sweepFigureName = (env: number, sweep: number, label: string): string =>
  nameOf('sweep', [env, sweep], label);
export const detectionFigureName = (env: number, sweep: number, label: string): string =>
  nameOf('detection', [env, sweep], label);
export const metricFigureName = (env: number, metric: number, name: string): string =>
  nameOf('metric', [env, metric], name);
export const scalingFigureName = (ladder: number, option: string): string => nameOf('scaling', [ladder], option);

export function comparisonFileNames(
  envs: readonly Participant[],
  agents: readonly Entry[],
  ladders: readonly Ladder[],
): string[] {
  return [
    ...COMMON,
    'ranking.svg',
    ...ladders.map(({ option }, index) => scalingFigureName(index, option)),
    ...envs.flatMap(({ label }, env) => [
      ...FIGURE_KINDS.map((kind) => figureName(kind, env, label)),
      ...agents
        .filter(isSweep)
        .flatMap(({ label: name }, sweep) => [
          sweepFigureName(env, sweep, name),
          detectionFigureName(env, sweep, name),
        ]),
    ]),
  ];
}

export const PAPER_FILE_NAMES: readonly string[] = [...COMMON, 'horizon.svg', 'segments.svg', 'agents.svg'];
export const EPISODE_FILE_NAMES: readonly string[] = ['episode.svg', 'episode.regret.svg', 'episode.html'];
