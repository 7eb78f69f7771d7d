import { statusOf, type Engine } from '#tuner';
import { figureMarkup, markup, page, tableMarkup, type Markup } from './html.js';
import { sharesFigure } from './shares-figure.js';
import { valuesFigure } from './tuner-figures.js';
import {
  bestInWords,
  bestTable,
  changesTable,
  countsTable,
  gainInWords,
  guardTables,
  warningsOf,
} from './tuner-text.js';

const REFRESH_SECONDS = 10;
const MOST_CHANGES = 5;

/** A tuner's state, and why it may be out of date. */
export interface Shown {
  readonly name: string;
  readonly engine: Engine;
  readonly problem?: string;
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

function section({ name, engine, problem }: Shown): Markup {
  const status = statusOf(engine);
  const warnings = [
    ...(problem ? [`Its store is away, so this is what was last known: ${problem}`] : []),
    ...warningsOf(status),
  ];
  const sentences = [
    ...(status.gain ? gainInWords(status) : ['It has no baseline, so no gain is measured.']),
    ...(status.pin ? [] : ['It is not pinned.']),
    bestInWords(status),
  ];
  const tables = [
    ...(status.best ? [bestTable(status.best.settings)] : []),
    ...guardTables(status),
    countsTable(status),
    ...(status.changes > 0 ? [changesTable(status, MOST_CHANGES)] : []),
  ];
  return markup`<h2>${name}</h2>${warnings.map((line) => markup`<p class="warning">${line}</p>`)}${sentences.map((line) => markup`<p>${line}</p>`)}${tables.map(tableMarkup)}<div class="figures">${status.told > 0 ? figures(engine) : ''}</div>`;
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
