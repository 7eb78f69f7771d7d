import { formatNumber, formatRange, tableAsText, type Table } from '#pages';
import { CONTEST, READINGS, SWEEPS, type Sweep } from '../plan/paper-study.js';
import { resultsOfSweep, type PaperFit, type PaperResults } from '../results/paper-fits.js';
import type { Results } from '../results/results.js';
import { regretTable } from './result-tables.js';

export function sweepTable(results: Results, sweep: Sweep): Table {
  const rows = resultsOfSweep(results, sweep).map((result) => {
    const paper = sweep.published.factor * result[sweep.varies] ** sweep.published.exponent;
    return [
      String(result[sweep.varies]),
      formatNumber(result.regret.mean),
      formatRange(result.regret),
      formatNumber(paper),
      (result.regret.mean / paper).toFixed(2),
    ];
  });
  return { head: [sweep.symbol, 'regret', '95% interval', "paper's curve", 'ratio'], rows, words: [] };
}

export function describeFit({ exponent, paper }: PaperFit): string {
  const place = exponent.mean < paper.low || exponent.mean > paper.high ? 'outside' : 'inside';
  return `Exponent ${exponent.mean.toFixed(3)} (95% interval: ${formatRange(exponent)}). The paper has ${paper.exponent} (${paper.low} to ${paper.high}); this fit lies ${place} that interval.`;
}

/** What to know of the reading that some results were made with. */
export function caveatOf({ experiment }: Results): string {
  return READINGS[experiment.agents.some(({ options }) => options.distance === 'integral') ? 'integral' : 'mean']
    .caveat;
}

export const PAPER_ORDER: string = `The paper's order, the best first: ${CONTEST.agents.join(', ')}.`;

/** The study's results as the command prints them. */
export function formatPaperResults(results: PaperResults): string {
  const sweeps = results.fits.flatMap((fit, i) => [
    SWEEPS[i].title,
    tableAsText(sweepTable(results, SWEEPS[i])),
    `  ${describeFit(fit)}`,
  ]);
  return [
    ...sweeps,
    CONTEST.title,
    tableAsText(regretTable(results, CONTEST.envs[0])),
    `  ${PAPER_ORDER}`,
    caveatOf(results),
  ].join('\n\n');
}
