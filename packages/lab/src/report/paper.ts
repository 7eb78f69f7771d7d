import * as Plot from '@observablehq/plot';
import { CONTEST, SWEEPS, type Sweep } from '../plan/paper.js';
import type { Cell } from '../results/cell.js';
import { resultsOfSweep, type PaperFit, type PaperResults } from '../results/paper.js';
import { LEGEND, preamble } from './comparison.js';
import { dataFiles } from './data-files.js';
import { regretFigure } from './figures.js';
import { figureMarkup, markup, page, tableMarkup, type Markup } from './html.js';
import { PAPER_ORDER, caveatOf, describeFit, sweepTable } from './paper-tables.js';
import { drawPlot, penOf, tickFormat } from './plot.js';
import { comparisonTable, regretTable } from './tables.js';
import { formatNumber } from './text.js';

function sweepFigure(results: PaperResults, sweep: Sweep, { factor, exponent, paper }: PaperFit): Markup {
  const points = resultsOfSweep(results, sweep).map(({ regret: { mean, low, high }, ...result }) => {
    const x = result[sweep.varies];
    // A logarithmic axis cannot reach an interval's end at or below 0.
    return {
      x,
      mean,
      low: Math.max(low ?? mean, mean / 4),
      high: high ?? mean,
      fit: factor * x ** exponent.mean,
      paper: paper.factor * x ** paper.exponent,
    };
  });
  const [ours, theirs] = [penOf(0), { ...penOf(1), strokeDasharray: '7 3' }];
  return drawPlot(
    sweep.title,
    {
      height: 320,
      x: { type: 'log', label: `${sweep.varies} ${sweep.symbol}`, ticks: [...sweep.values], tickFormat, inset: 10 },
      y: { type: 'log', label: 'regret', grid: true, tickFormat, inset: 10 },
      marks: [
        Plot.areaY(points, { x: 'x', y1: 'low', y2: 'high', fill: ours.stroke, fillOpacity: 0.16 }),
        Plot.line(points, { x: 'x', y: 'paper', ...theirs, strokeWidth: 2 }),
        Plot.line(points, { x: 'x', y: 'fit', ...ours, strokeWidth: 2 }),
        Plot.dot(points, { x: 'x', y: 'mean', fill: ours.stroke, r: 4 }),
      ],
    },
    [
      { label: `measured: ${formatNumber(factor)}·${sweep.symbol}^${exponent.mean.toFixed(3)}`, ...ours },
      { label: `paper: ${paper.factor}·${sweep.symbol}^${paper.exponent}`, ...theirs },
    ],
  );
}

/** Every file of the study's folder, by name. */
export function paperFiles(results: PaperResults, cells: readonly Cell[]): Record<string, string> {
  const files = dataFiles(results, cells);
  const sections = results.fits.map((fit, i) => {
    const figure = sweepFigure(results, SWEEPS[i], fit);
    files[`${fit.varies}.svg`] = figure.text;
    return markup`<h2>${SWEEPS[i].title}</h2><div class="figures">${figureMarkup(figure, 'Mean regret of gp-ucb-cpd with its band, on logarithmic axes.')}<div>${tableMarkup(sweepTable(results, SWEEPS[i]))}<p>${describeFit(fit)}</p></div></div>`;
  });
  const [env] = CONTEST.envs;
  const series = cells
    .filter((cell) => cell.env.label === env && !cell.failure)
    .map((cell, i) => ({ cell, label: cell.agent.label, pen: penOf(i) }));
  if (series.length > 0) {
    const figure = regretFigure(env, series);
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
