import { figureMarkup, markup, page, tableMarkup, type Markup } from '#pages';
import { onScreen } from '#pages/plot';
import { CONTEST, SWEEPS, type Sweep } from '../plan/paper-study.js';
import type { Ladder } from '../plan/sweep.js';
import type { Cell } from '../results/cell.js';
import type { PaperResults } from '../results/paper-fits.js';
import { climbsOf, scalingOf } from '../results/scaling.js';
import { LEGEND, preamble } from './comparison-page.js';
import { dataFiles } from './data-files.js';
import { PAPER_ORDER, caveatOf, describeFit, sweepTable } from './paper-tables.js';
import { pensOf, regretFigure } from './regret-figure.js';
import { comparisonTable, regretTable } from './result-tables.js';
import { scalingFigure } from './sweep-figures.js';

function sweepFigure(results: PaperResults, ladder: Ladder, { symbol, published }: Sweep): Markup {
  const [[climb], [law]] = [climbsOf(ladder, results.results), scalingOf(ladder, results.results)];
  return scalingFigure(ladder, [{ climb, law, pen: pensOf(results)(law.agent) }], onScreen('linear'), {
    label: `paper: ${published.factor}·${symbol}^${published.exponent}`,
    pen: { stroke: '#555', strokeDasharray: '7 3' },
    at: (value) => published.factor * value ** published.exponent,
  });
}

/** Every file of the study's folder, by name. */
export function paperFiles(
  results: PaperResults,
  cells: readonly Cell[],
  ladders: readonly Ladder[],
): Record<string, string> {
  const files = dataFiles(results, cells);
  const sections = results.fits.map((fit, i) => {
    const figure = sweepFigure(results, ladders[i], SWEEPS[i]);
    files[`${fit.varies}.svg`] = figure.text;
    return markup`<h2>${SWEEPS[i].title}</h2><div class="figures">${figureMarkup(figure, 'Mean regret of gp-ucb-cpd with its intervals, on logarithmic axes.')}<div>${tableMarkup(sweepTable(results, SWEEPS[i]))}<p>${describeFit(fit)}</p></div></div>`;
  });
  const [env] = CONTEST.envs;
  const series = cells
    .filter((cell) => cell.env.label === env && !cell.failure)
    .map((cell) => ({ cell, label: cell.agent.label, pen: pensOf(results)(cell.agent.label) }));
  if (series.length > 0) {
    const figure = regretFigure(env, series, onScreen('linear'));
    files['agents.svg'] = figure.text;
    sections.push(
      markup`<h2>${CONTEST.title}</h2><div class="figures">${figureMarkup(figure, `Mean cumulative regret. ${PAPER_ORDER}`)}</div>${tableMarkup(regretTable(results, env))}${tableMarkup(comparisonTable(results.comparisons))}`,
    );
  }
  const source = markup`<p>The study in V. Avanesov, <cite>How to gamble with non-stationary X-armed bandits and have no regrets</cite>. Where the paper leaves a detail open, the reading used here may not be the author's. ${caveatOf(results)}</p>`;
  return {
    ...files,
    'report.html': page('GP-UCB-CPD, reproduced', markup`${source}${preamble(results)}${sections}${LEGEND}`),
  };
}
