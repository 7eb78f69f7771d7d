import type { Analysis } from '#detect';
import type { FileChanges } from '../results/changes.js';
import type { Log } from '../tables/log.js';
import { formatChanges } from './changes-text.js';
import { figureMarkup, markup, page } from './html.js';
import { MOST_PANELS, relationFigure } from './relation-figure.js';
import { seriesFigure } from './series-figure.js';

export function changeFiles(log: Log, analysis: Analysis, result: FileChanges): Record<string, string> {
  const series = seriesFigure(log, analysis);
  const relation = analysis.relation && relationFigure(log, analysis, analysis.relation);
  const others = analysis.relation?.inputs.axes.slice(1).map((axis) => log.names.x[axis]) ?? [];
  const held = others.length > 0 ? ` The lines hold ${others.join(', ')} at the median.` : '';
  const caption = `Rows and fitted means on each side of a change (the first ${MOST_PANELS} at most).${held}`;
  const found = formatChanges(result)
    .split('\n')
    .map((line) => markup`<p>${line}</p>`);
  return {
    'changes.svg': series.text,
    ...(relation && { 'relation.svg': relation.text }),
    'changes.html': page(
      `Changes in ${log.names.y}`,
      markup`<div class="wide">${figureMarkup(series, `${result.rows} rows: ${result.notes.join('; ')}.`)}</div>${found}<div class="figures">${relation ? figureMarkup(relation, caption) : ''}</div>`,
    ),
  };
}
