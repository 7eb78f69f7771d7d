import type { Cell } from '../results/cell.js';
import type { Results } from '../results/results.js';
import { dataFiles } from './data-files.js';
import { actionsFigure, rankingFigure, regretFigure, spreadFigure } from './figures.js';
import { figureName } from './file-names.js';
import { figureMarkup, markup, page, tableMarkup, type Markup } from './html.js';
import { penOf, type Pen } from './plot.js';
import { comparisonTable, describeFailure, describeSetting, rankingTable, regretTable } from './tables.js';
import { formatNumber } from './text.js';

export function preamble({ experiment: { runs, seed, driftgym }, failures }: Results): Markup {
  return markup`<p>Regret is the best noiseless reward minus the one earned, summed over an episode: lower is better. Every agent met the same worlds and noise, on seeds ${seed} to ${seed + runs - 1}. Intervals and bands are 95%. <span class="note">driftgym ${driftgym}</span></p>${failures.map((failure) => markup`<p class="failure">${describeFailure(failure)}</p>`)}`;
}

export const LEGEND: Markup = markup`<p class="note">“Told” is the most that an agent was given. IQM is the mean of the middle half of the runs. Delay is the steps from a change to its first alarm. False alarms and missed changes are per run. P(A beats B) is the share of seeds on which A had less regret. Intervals are not adjusted for the number of pairs.</p>`;

function envSection(
  results: Results,
  label: string,
  index: number,
  cells: readonly Cell[],
  pens: ReadonlyMap<string, Pen>,
  files: Record<string, string>,
): Markup {
  const series = cells
    .filter(({ failure }) => !failure)
    .map((cell) => ({ cell, label: cell.agent.label, pen: pens.get(cell.agent.label) as Pen }));
  if (series.length === 0) return markup``;
  const picture = cells[0].first?.picture;
  const figures = {
    regret: regretFigure(label, series),
    spread: spreadFigure(label, series),
    actions: actionsFigure(label, series, picture, `truth-${index}`),
  };
  for (const kind of ['regret', 'spread', 'actions'] as const)
    files[figureName(kind, index, label)] = figures[kind].text;
  const pairs = results.comparisons.filter(({ env }) => env === label);
  const table = results.tables.find(({ env }) => env === label);
  const read = table
    ? ` The table has ${table.arms} arms, and ${table.gapsFilled} gaps were filled. Regret is against each row's best cell. A table has no known change-points, so every alarm counts as false.`
    : '';
  const shade = picture
    ? ` Darker blue is a higher true reward, from ${formatNumber(picture.low)} to ${formatNumber(picture.high)}.`
    : ' The true reward can be shown only for an environment with peek().';
  const varying = series[0].cell.schedules.size > 1 ? ' The change-points differ between runs.' : '';
  return markup`<h2 id="env-${index}">${label}</h2><p>${describeSetting(results, label) ?? ''}.${read}</p>${tableMarkup(regretTable(results, label))}${
    pairs.length === 0
      ? ''
      : markup`<details${pairs.length <= 6 ? ' open' : ''}><summary>Differences, paired by seed</summary>${tableMarkup(comparisonTable(pairs))}</details>`
  }<div class="figures"><div>${figureMarkup(figures.regret, `Mean cumulative regret.${varying}`)}${figureMarkup(figures.spread, 'Final regret: a dot for each run (up to 128), with the quartiles, the median and the range of all.')}</div>${figureMarkup(figures.actions, `The run on seed ${results.experiment.seed}.${shade}`)}</div>`;
}

/** Every file of a comparison's folder, by name. */
export function comparisonFiles(results: Results, cells: readonly Cell[]): Record<string, string> {
  const { envs, agents } = results.experiment;
  const files = dataFiles(results, cells);
  const pens = new Map(agents.map(({ label }, i) => [label, penOf(i)]));
  let ranking = markup``;
  if (results.ranking.length > 0) {
    const figure = rankingFigure(results.ranking, pens);
    files['ranking.svg'] = figure.text;
    ranking = markup`<nav>${envs.map(({ label }, i) => markup`<a href="#env-${i}">${label}</a> `)}</nav><h2>Across the environments</h2><div class="figures">${tableMarkup(rankingTable(results))}${figureMarkup(figure, "Each environment's regret is divided by that of uniformly random play, then they are averaged. “≈ next” marks a lead over the next agent that is within noise.")}</div>`;
  }
  const sections = envs.map(({ label }, i) =>
    envSection(
      results,
      label,
      i,
      cells.filter(({ env }) => env.label === label),
      pens,
      files,
    ),
  );
  return {
    ...files,
    'report.html': page('driftgym comparison', markup`${preamble(results)}${ranking}${sections}${LEGEND}`),
  };
}
