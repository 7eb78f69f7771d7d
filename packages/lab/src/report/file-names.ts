import { EPISODES } from '../store/folder.js';

export const FIGURE_KINDS = ['regret', 'spread', 'actions'] as const;
const COMMON = [EPISODES, 'report.html', 'results.json', 'summary.csv', 'runs.csv', 'curves.csv', 'comparisons.csv'];

/** Only letters and digits of a label reach a file name, and the number keeps names apart. */
export function figureName(kind: (typeof FIGURE_KINDS)[number], index: number, label: string): string {
  const slug = label
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '');
  return `${kind}-${index + 1}${slug && '-'}${slug}.svg`;
}

export function comparisonFileNames(envLabels: readonly string[]): string[] {
  return [
    ...COMMON,
    'ranking.svg',
    ...envLabels.flatMap((label, index) => FIGURE_KINDS.map((kind) => figureName(kind, index, label))),
  ];
}

export const PAPER_FILE_NAMES: readonly string[] = [...COMMON, 'horizon.svg', 'segments.svg', 'agents.svg'];
export const DETECT_FILE_NAMES: readonly string[] = ['changes.svg', 'changes.json', 'changes.html'];
