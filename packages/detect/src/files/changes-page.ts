import { figureMarkup, markup, page, tableMarkup, type Markup } from '#pages';
import type { Analysis } from '../analyse.js';
import { allowancesOf, eventOf, formatChanges, largestFirst, verdictOf, whenOf } from './changes-text.js';
import type { FileChanges } from './file-changes.js';
import type { GroupLog } from './read-log.js';
import { MOST_PANELS, relationFigure } from './relation-figure.js';
import { seriesFigure } from './series-figure.js';

const MOST = { figures: 20, listed: 1000 };

export interface Analysed {
  readonly log: GroupLog;
  readonly analysis: Analysis;
}

const paragraphs = (lines: readonly string[]): Markup[] => lines.map((line) => markup`<p>${line}</p>`);

function relationOf({ log, analysis }: Analysed): { svg: Markup; figure: Markup } | undefined {
  if (!analysis.relation) return undefined;
  const svg = relationFigure(log, analysis, analysis.relation);
  const others = analysis.relation.inputs.axes.slice(1).map((axis) => log.names.x[axis]);
  const held = others.length > 0 ? ` The lines hold ${others.join(', ')} at the median.` : '';
  const caption = `Rows and fitted means on each side of a change (the first ${MOST_PANELS} at most).${held}`;
  return { svg, figure: figureMarkup(svg, caption) };
}

function groupsMarkup(series: readonly Analysed[], result: FileChanges): Markup {
  const rows = largestFirst(result.changePoints)
    .slice(0, MOST.listed)
    .map((change) => [
      change.group ?? '',
      eventOf(change, result.y) + (change.accepted ? ' (accepted)' : ''),
      whenOf(change),
      String(change.row),
    ]);
  const figures = series.slice(0, MOST.figures).map(({ log, analysis }) => {
    const caption = [`${log.y.length} rows`, ...allowancesOf(log, analysis)].join('; ');
    return markup`<div><h3>${log.group ?? ''}</h3>${figureMarkup(seriesFigure(log, analysis, true), `${caption}.`)}</div>`;
  });
  const table =
    rows.length > 0 ? tableMarkup({ head: ['Series', 'Change', 'When', 'Row'], rows, words: [0, 1, 2] }) : '';
  const shown = `The first ${figures.length} of ${series.length} series, those with the largest changes first.`;
  return markup`${paragraphs(verdictOf(result))}${table}<p class="note">${result.rows} rows: ${result.notes.join('; ')}. ${shown}</p><div class="figures">${figures}</div>`;
}

/** @param series - Those with the largest changes first. The first has files of its own. */
export function changeFiles(series: readonly Analysed[], result: FileChanges): Record<string, string> {
  const [figure, relation] = [seriesFigure(series[0].log, series[0].analysis), relationOf(series[0])];
  const body = result.groups
    ? groupsMarkup(series, result)
    : markup`<div class="wide">${figureMarkup(figure, `${result.rows} rows: ${result.notes.join('; ')}.`)}</div>${paragraphs(formatChanges(result).split('\n'))}<div class="figures">${relation?.figure ?? ''}</div>`;
  return {
    'changes.svg': figure.text,
    ...(relation && { 'relation.svg': relation.svg.text }),
    'changes.html': page(`Changes in ${result.y}`, body),
  };
}
