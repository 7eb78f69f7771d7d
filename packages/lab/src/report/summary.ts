// The main table of a paper, in Markdown and in LaTeX.
import { escapeLatex, escapeMarkdown, formatNumber, partsOfLabel, type Table } from '#pages';
import { detectionsIn } from '../results/detections.js';
import type { Results } from '../results/results.js';
import { standingsIn, type Standing } from '../results/standings.js';
import type { Interval } from '../results/statistics/estimates.js';
import { detectionTable, lawsByTitle, scalingTable } from './result-tables.js';

interface SummaryFormat {
  text(plain: string): string;
  best(text: string): string;
  nearBest(text: string): string;
  /** @param words - The number of columns of words, which come first. */
  table(head: readonly string[], rows: readonly (readonly string[])[], words: number): string;
  note(plain: string): string;
  readonly marks: string;
}

const MARKDOWN: SummaryFormat = {
  text: escapeMarkdown,
  best: (text) => `**${text}**`,
  nearBest: (text) => `_${text}_`,
  table: (head, rows, words) =>
    [head, head.map((_, column) => (column < words ? ':--' : '--:')), ...rows]
      .map((cells) => `| ${cells.join(' | ')} |`)
      .join('\n'),
  note: escapeMarkdown,
  marks: 'The best is bold, and those within noise of it are in italics.',
};

const LATEX: SummaryFormat = {
  text: escapeLatex,
  best: (text) => `\\textbf{${text}}`,
  nearBest: (text) => `\\underline{${text}}`,
  table(head, rows, words): string {
    const line = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`;
    const columns = head.map((_, column) => (column < words ? 'l' : 'r')).join('');
    const body = ['\\toprule', line(head), '\\midrule', ...rows.map(line), '\\bottomrule'];
    return [`\\begin{tabular}{${columns}}`, ...body, '\\end{tabular}\\par\\medskip'].join('\n');
  },
  note: (plain) => `% ${escapeLatex(plain)}`,
  marks: 'The best is bold, and those within noise of it are underlined. It needs the package booktabs.',
};

/** About the characters in a line of a paper. */
const LINE = 80;
const CELL = '1234 (1234 to 1234)'.length;

/** Divides the environments among tables that fit a line. */
function pagesOf(envs: readonly string[], used: number, widthOf: (env: string) => number): string[][] {
  const pages: string[][] = [];
  let room = 0;
  for (const env of envs) {
    const width = Math.max(env.length, widthOf(env)) + 2;
    if (width > room) [pages[pages.length], room] = [[], LINE - used];
    pages[pages.length - 1].push(env);
    room -= width;
  }
  return pages;
}

function intervalText(
  interval: Interval | undefined,
  { text }: SummaryFormat,
  mark: (text: string) => string = String,
): string {
  if (!interval) return '';
  const { mean, low, high } = interval;
  return (
    mark(text(formatNumber(mean))) + (low === null ? '' : text(` (${formatNumber(low)} to ${formatNumber(high)})`))
  );
}

function cellOf(standing: Standing | undefined, dialect: SummaryFormat): string {
  if (!standing) return 'failed';
  const mark = standing.rank === 1 ? dialect.best : standing.nearBest ? dialect.nearBest : String;
  return intervalText(standing.result.regret, dialect, mark);
}

/** The labels that have maths: as they are shown, and as they were written. */
export type Formulas = ReadonlyMap<string, string>;

/** Writes the maths of such a label as it was given. The members of a sweep begin with its label. */
function withFormulas(escape: SummaryFormat['text'], formulas: Formulas): SummaryFormat['text'] {
  const longestFirst = [...formulas].sort(([a], [b]) => b.length - a.length);
  return (plain) => {
    const [shown, written] = longestFirst.find(([start]) => plain === start || plain.startsWith(`${start}:`)) ?? [
      '',
      '',
    ];
    return (
      partsOfLabel(written)
        .map((part, i) => (i % 2 === 1 ? `$${part}$` : escape(part)))
        .join('') + escape(plain.slice(shown.length))
    );
  };
}

function summaryIn(results: Results, dialect: SummaryFormat, formulas: Formulas): string {
  const { experiment, ranking, tuning = [], warnings = [] } = results;
  const { table, note } = dialect;
  const text = withFormulas(dialect.text, formulas);
  const standings = new Map(experiment.envs.map(({ label }) => [label, standingsIn(results, label)]));
  const envs = [...standings.keys()];
  const everyone = [...standings.values()].flat().map(({ result }) => result);
  const agents = [...new Set([...ranking, ...everyone].map(({ agent }) => agent))];
  const find = (env: string, agent: string): Standing | undefined =>
    standings.get(env)?.find(({ result }) => result.agent === agent);
  const played = (agent: string, env: string): boolean =>
    [...results.failures, ...tuning].some((one) => one.env === env && one.agent === agent) || !!find(env, agent);
  // An environment may have no prior to tell.
  const toldOf = (agent: string): string => {
    const all = everyone.filter((result) => result.agent === agent).map(({ told }) => told);
    return all.find((told) => told !== 'nothing') ?? 'nothing';
  };
  const longest = (words: readonly string[]): number => words.reduce((most, { length }) => Math.max(most, length), 0);

  const regrets = pagesOf(envs, longest(agents) + longest(agents.map(toldOf)) + 4, () => CELL).map((page) => {
    const rows = agents
      .filter((agent) => page.some((env) => played(agent, env)))
      .map((agent) => [
        text(agent),
        toldOf(agent),
        ...page.map((env) => (played(agent, env) ? cellOf(find(env, agent), dialect) : '')),
      ]);
    return table(['Agent', 'Told', ...page.map(text)], rows, 2);
  });
  const tuned = agents.filter((agent) => tuning.some((one) => one.agent === agent));
  const chosen = (env: string, agent: string): string => find(env, agent)?.chosen ?? '';
  const choices = pagesOf(tuned.length > 0 ? envs : [], longest(tuned) + 2, (env) =>
    longest(tuned.map((agent) => chosen(env, agent))),
  ).map((page) => {
    const rows = tuned.map((agent) => [agent, ...page.map((env) => chosen(env, agent))].map(text));
    return table(['Tuned', ...page.map(text)], rows, Infinity);
  });
  const reported = [...new Set(everyone.flatMap(({ metrics = {} }) => Object.keys(metrics)))].sort();
  const metrics = reported.flatMap((name) => {
    const intervalOf = (env: string, agent: string): Interval | undefined =>
      new Map(Object.entries(find(env, agent)?.result.metrics ?? {})).get(name);
    const reporters = agents.filter((agent) => envs.some((env) => intervalOf(env, agent)));
    return pagesOf(envs, longest([name, ...reporters]) + 2, () => CELL).map((page) => {
      const rows = reporters.map((agent) => [
        text(agent),
        ...page.map((env) => intervalText(intervalOf(env, agent), dialect)),
      ]);
      return table([dialect.text(name), ...page.map(text)], rows, 1);
    });
  });
  const written = (title: string, { head, rows }: Table): string =>
    table(
      [title, ...head.slice(1)].map(text),
      rows.map((row) => row.map(text)),
      1,
    );
  const detections = envs.map((env) => detectionsIn(results, env)).filter(({ length }) => length > 1);
  const seeds = (first: number, count: number): string => `seeds ${first} to ${first + count - 1}`;
  return `${[
    note(`Mean regret on ${seeds(experiment.seed, experiment.runs)}, with its 95% interval. ${dialect.marks}`),
    ...regrets,
    ...(metrics.length > 0 ? [note("The agents' own metrics, as means over an episode."), ...metrics] : []),
    ...detections
      .slice(0, 1)
      .map(() => note('Delay in steps, where a missed change counts with its whole length. The others are per run.')),
    ...detections.map((own) => written(own[0].env, detectionTable(own))),
    ...lawsByTitle(results).flatMap(([title, own]) => [note(title), written('Agent', scalingTable(own))]),
    ...tuning.slice(0, 1).map((one) => note(`The options chosen by racing, on seeds from ${one.seeds[0]}.`)),
    ...choices,
    ...warnings.map(note),
  ].join('\n\n')}\n`;
}

export function summaryFiles(results: Results, formulas: Formulas = new Map()): Record<string, string> {
  return { 'summary.md': summaryIn(results, MARKDOWN, formulas), 'summary.tex': summaryIn(results, LATEX, formulas) };
}
