import { figureMarkup, formatNumber, markup, page, tableMarkup, type Markup } from '#pages';
import { inPrint, onScreen, type Look, type Pen } from '#pages/plot';
import type { Ladder } from '../plan/sweep.js';
import type { Cell } from '../results/cell.js';
import { detectionsIn } from '../results/detections.js';
import type { Results } from '../results/results.js';
import { climbsOf } from '../results/scaling.js';
import type { Trial } from '../results/trials.js';
import { dataFiles } from './data-files.js';
import { detectionFigure } from './detection-figure.js';
import { actionsFigure, rankingFigure, spreadFigure } from './figures.js';
import { detectionFigureName, figureName, metricFigureName, scalingFigureName, sweepFigureName } from './file-names.js';
import { metricFigure, metricNamesOf } from './metric-figure.js';
import { MOST_IN_LEGEND, finalOf, pensOf, regretFigure, type PennedCell } from './regret-figure.js';
import {
  comparisonTable,
  describeFailure,
  describeSetting,
  detectionTable,
  metricTable,
  pairsToShow,
  rankingTable,
  regretTable,
  scalingTable,
} from './result-tables.js';
import type { Formulas } from './summary.js';
import { scalingFigure, sweepFigure } from './sweep-figures.js';

/** All that a comparison's report is made from. */
export interface Study {
  readonly results: Results;
  readonly cells: readonly Cell[];
  readonly trials: readonly Trial[];
  readonly ladders: readonly Ladder[];
  readonly axis: Look['axis'];
  readonly formulas: Formulas;
}

interface Drawing extends Study {
  readonly look: Look;
  penOf(agent: string): Pen;
  /** Keeps a figure as a file too. */
  figure(name: string, svg: Markup, caption: string): Markup;
}

const MOST_DRAWN = 20;
const MOST_PAIRS = 66;

export function preamble({ experiment: { runs, seed, driftgym }, failures, warnings = [] }: Results): Markup {
  return markup`<p>Regret is the best noiseless reward minus the one earned, summed over an episode: lower is better. Every agent met the same worlds and noise, on seeds ${seed} to ${seed + runs - 1}. Intervals and bands are 95%. <span class="note">driftgym ${driftgym}</span></p>${failures.map((failure) => markup`<p class="failure">${describeFailure(failure).map((line) => markup`${line}<br>`)}</p>`)}${warnings.map((warning) => markup`<p class="warning">${warning}</p>`)}`;
}

export const LEGEND: Markup = markup`<p class="note">“Told” is the most that an agent was given. “≈ best” marks a gap to the best agent that is within noise. IQM is the mean of the middle half of the runs. Delay is the steps from a change to its first alarm, or to the next change or the end if it is missed. False alarms and missed changes are per run. P(A beats B) is the share of seeds on which A had less regret. Intervals are not adjusted for the number of pairs.</p>`;

function sweepFigures({ results, trials, look, penOf, figure }: Drawing, env: string, index: number): Markup[] {
  const tuned = results.tuning !== undefined;
  return trials
    .filter((trial) => trial.env.label === env)
    .flatMap((trial, sweep) => {
      if (trial.cells.every(({ failure }) => failure)) return [];
      const svg = sweepFigure(trial, (agent) => penOf((tuned ? trial.entry : agent).label).stroke, look);
      const ring = tuned
        ? `on the first seeds for tuning. ${trial.cells.includes(trial.best as Cell) ? 'The ring marks the choice' : 'It kept its defaults'}`
        : 'by its options. The ring marks the best';
      const { label } = trial.entry;
      const regret = figure(sweepFigureName(index, sweep, label), svg, `${label}, ${ring}.`);
      const detection =
        !tuned && detectionFigure(trial, detectionsIn(results, env), (agent) => penOf(agent).stroke, look);
      const caption = `How soon ${label} notices a change, and at what price. The lower left is best.`;
      return detection ? [regret, figure(detectionFigureName(index, sweep, label), detection, caption)] : regret;
    });
}

function envSection(drawing: Drawing, label: string, index: number): Markup {
  const { results, look, penOf, figure } = drawing;
  const cells = drawing.cells.filter(({ env }) => env.label === label);
  const all = cells
    .filter(({ failure }) => !failure)
    .map((cell): PennedCell => ({ cell, label: cell.agent.label, pen: penOf(cell.agent.label) }))
    .sort((a, b) => finalOf(a).mean - finalOf(b).mean);
  if (all.length === 0) return markup``;
  const series = all.slice(0, MOST_DRAWN);
  const picture = cells[0].first?.picture;
  const pairs = pairsToShow(results, label, MOST_PAIRS);
  const detections = detectionsIn(results, label);
  const table = results.tables.find(({ env }) => env === label);
  const read = table
    ? ` The table has ${table.arms} arms, and ${table.gapsFilled} gaps were filled. Regret is against each row's best cell. A table has no known change-points, so every alarm counts as false.`
    : '';
  const shade = picture
    ? ` Darker blue is a higher true reward, from ${formatNumber(picture.low)} to ${formatNumber(picture.high)}.`
    : ' The true reward can be shown only for an environment with peek().';
  const varying = series[0].cell.schedules.size > 1 ? ' The change-points differ between runs.' : '';
  const some = all.length > MOST_DRAWN ? ` of the best ${MOST_DRAWN} agents` : '';
  const name = (kind: 'regret' | 'spread' | 'actions'): string => figureName(kind, index, label);
  const regret = figure(name('regret'), regretFigure(label, series, look), `Mean cumulative regret${some}.${varying}`);
  const spread = figure(
    name('spread'),
    spreadFigure(label, series, look),
    'Final regret: a dot for each run (up to 128), with the quartiles, the median and the range of all.',
  );
  const actions = figure(
    name('actions'),
    actionsFigure(label, series, picture, `truth-${index}`, look),
    `The run on seed ${results.experiment.seed}.${shade}`,
  );
  const metrics = metricNamesOf(series).map((metric, i) =>
    figure(
      metricFigureName(index, i, metric),
      metricFigure(label, metric, series, look),
      `The agents' own metric ${metric}.`,
    ),
  );
  const others = [...metrics, ...sweepFigures(drawing, label, index)];
  const figures =
    series.length > MOST_IN_LEGEND
      ? markup`<div class="wide">${regret}</div><div class="figures">${spread}${others}</div><details><summary>Each agent's actions in one run</summary><div class="figures">${actions}</div></details>`
      : markup`<div class="figures"><div>${regret}${spread}</div>${actions}${others}</div>`;
  return markup`<h2 id="env-${index}">${label}</h2><p>${describeSetting(results, label) ?? ''}.${read}</p>${tableMarkup(regretTable(results, label))}${metrics.length > 0 ? tableMarkup(metricTable(results, label)) : ''}${
    pairs.length === 0
      ? ''
      : markup`<details${pairs.length <= 6 ? ' open' : ''}><summary>Differences, paired by seed</summary>${tableMarkup(comparisonTable(pairs))}</details>`
  }${detections.length > 1 ? markup`<details><summary>Detection, with intervals</summary>${tableMarkup(detectionTable(detections))}</details>` : ''}${figures}`;
}

function scalingSection({ results, look, penOf, figure }: Drawing, ladder: Ladder, index: number): Markup {
  const laws = (results.scaling ?? []).filter(({ env, option }) => env === ladder.label && option === ladder.option);
  const fitted = climbsOf(ladder, results.results)
    .flatMap((climb) =>
      laws.filter(({ agent }) => agent === climb.agent).map((law) => ({ climb, law, pen: penOf(law.agent) })),
    )
    .sort((a, b) => b.climb.points[0].regret.mean - a.climb.points[0].regret.mean)
    .slice(-MOST_DRAWN);
  if (fitted.length === 0) return markup``;
  const caption = 'Mean regret on logarithmic axes, with fitted power laws. Values and regrets of 0 cannot be shown.';
  return markup`<h2>Regret against ${ladder.option} on ${ladder.label}</h2><div class="figures">${figure(scalingFigureName(index, ladder.option), scalingFigure(ladder, fitted, look), caption)}</div>${tableMarkup(scalingTable(laws))}`;
}

function rankingSection({ results, look, penOf, figure }: Drawing): Markup {
  if (results.ranking.length === 0) return markup``;
  const caption =
    "Each environment's regret is divided by that of uniformly random play, then they are averaged. “≈ next” marks a lead over the next agent that is within noise.";
  return markup`<nav>${results.experiment.envs.map(({ label }, i) => markup`<a href="#env-${i}">${label}</a> `)}</nav><h2>Across the environments</h2><div class="figures">${tableMarkup(rankingTable(results))}${figure('ranking.svg', rankingFigure(results.ranking, penOf, look), caption)}</div>`;
}

/** The body of the report, and each of its figures by name. */
function drawn(study: Study, look: Look): { body: Markup; figures: Record<string, string> } {
  const { results, ladders } = study;
  const figures: Record<string, string> = {};
  const drawing: Drawing = {
    ...study,
    look,
    penOf: pensOf(results, look.isPrint),
    figure(name, svg, caption): Markup {
      figures[name] = svg.text;
      return figureMarkup(svg, caption);
    },
  };
  const sections = [
    rankingSection(drawing),
    ...ladders.map((ladder, i) => scalingSection(drawing, ladder, i)),
    ...results.experiment.envs.map(({ label }, i) => envSection(drawing, label, i)),
  ];
  return { body: markup`${preamble(results)}${sections}${LEGEND}`, figures };
}

/** Every file of a comparison's folder, by name. */
export function comparisonFiles(study: Study): Record<string, string> {
  const { body, figures } = drawn(study, onScreen(study.axis));
  const data = dataFiles(study.results, study.cells, study.formulas);
  return { ...data, ...figures, 'report.html': page('driftgym comparison', body) };
}

/** Each figure as a PDF that is so many points wide. */
export async function printedFiles(
  study: Study,
  points: number,
  onMessage?: (message: string) => void,
): Promise<Record<string, Uint8Array>> {
  const { pdfOf } = await import('#pages/pdf');
  const files: Record<string, Uint8Array> = {};
  const lacking = new Set<string>();
  for (const [name, svg] of Object.entries(drawn(study, inPrint(study.axis, points)).figures)) {
    const { bytes, missing } = await pdfOf(svg, points);
    files[name.replace(/svg$/, 'pdf')] = bytes;
    for (const character of missing) lacking.add(character);
  }
  if (lacking.size > 0)
    onMessage?.(`warning: the font of the PDFs lacks ${[...lacking].join(' ')}. The SVGs show them.`);
  return files;
}
