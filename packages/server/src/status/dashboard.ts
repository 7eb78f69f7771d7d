import { figureMarkup, markup, page, tableMarkup, type Markup } from '#pages';
import { statusOf, type Engine, type TunerWarning } from '#tuner';
import { sharesFigure } from './shares-figure.js';
import { valuesFigure } from './tuner-figures.js';
import { tunerSummary } from './tuner-summary.js';
import { changesTable } from './tuner-text.js';

const REFRESH_SECONDS = 10;
const MOST = { changes: 5, choices: 12 };

/** A tuner's state, and what its server has to add. */
interface Shown {
  readonly name: string;
  readonly engine: Engine;
  readonly warnings: TunerWarning[];
}

function figures({ basics: { timeline }, layout, traffic: { state } }: Engine): Markup[] {
  return [
    ...state.firsts.map((_, axis) =>
      figureMarkup(sharesFigure(state, layout.entries[axis], axis), 'Counted from all asks.'),
    ),
    figureMarkup(
      valuesFigure(timeline),
      timeline.length > 1 ? `Each dot is the mean of ${timeline.length} values.` : 'Each dot is one value.',
    ),
  ];
}

function section({ name, engine, warnings }: Shown): Markup {
  const status = statusOf(engine);
  const summary = tunerSummary({ ...status, warnings: [...warnings, ...status.warnings] }, MOST.choices);
  const changes = status.changes > 0 ? tableMarkup(changesTable(status, MOST.changes)) : '';
  return markup`<h2>${name}</h2>${summary}${status.pin ? '' : markup`<p>It is not pinned.</p>`}${changes}<div class="figures">${status.told > 0 ? figures(engine) : ''}</div>`;
}

export async function dashboardPage(tuners: readonly Shown[]): Promise<string> {
  const sections: Markup[] = [];
  for (const tuner of tuners) {
    sections.push(section(tuner));
    // Asks that have come meanwhile go first.
    await new Promise((resolve) => setImmediate(resolve));
  }
  const note = markup`<p class="note">As of ${new Date().toISOString().slice(11, 19)} UTC. It refreshes every ${REFRESH_SECONDS} seconds.</p>`;
  return page('Tuners', markup`${note}${sections}`, markup`<meta http-equiv="refresh" content="${REFRESH_SECONDS}">`);
}
