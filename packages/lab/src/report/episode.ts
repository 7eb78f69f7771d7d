import { figureMarkup, markup, page, tableMarkup } from '#pages';
import { onScreen, penOf } from '#pages/plot';
import type { Cell } from '../results/cell.js';
import type { Results } from '../results/results.js';
import { actionsFigure } from './figures.js';
import { metricFigure, metricNamesOf } from './metric-figure.js';
import { regretFigure } from './regret-figure.js';
import { describeFailure, regretTable } from './result-tables.js';

/** The files that draw one episode, by name. */
export function episodeFiles(results: Results, cell: Cell): Record<string, string> {
  const { env, agent, firstSeed, first } = cell;
  const title = `${agent.label} on ${env.label}, seed ${firstSeed}`;
  const failure = results.failures.flatMap(describeFailure).map((line) => markup`${line}<br>`);
  if (!first) return { 'episode.html': page(title, markup`<p class="failure">${failure}</p>`) };
  const series = [{ cell, label: agent.label, pen: penOf(0) }];
  const look = onScreen('linear');
  const metrics = metricNamesOf(series).map((name) =>
    figureMarkup(metricFigure(env.label, name, series, look), `Its metric ${name}.`),
  );
  const actions = actionsFigure(env.label, series, first.picture, 'truth', look, 270);
  const regret = regretFigure(env.label, series, look);
  const shade = first.picture ? ' Darker blue is a higher true reward.' : '';
  return {
    'episode.svg': actions.text,
    'episode.regret.svg': regret.text,
    'episode.html': page(
      title,
      markup`${tableMarkup(regretTable(results, env.label))}<div class="figures">${figureMarkup(actions, `What it played.${shade}`)}${figureMarkup(regret, 'What that cost.')}${metrics}</div>`,
    ),
  };
}
