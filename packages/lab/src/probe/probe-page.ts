import * as Plot from '@observablehq/plot';
import { formatOptions } from '#core';
import { figureMarkup, markup, page, tableMarkup, type Markup } from '#pages';
import { drawPlot, onScreen, penOf, tickFormat } from '#pages/plot';
import { actionsFigure } from '../report/figures.js';
import { regretFigure } from '../report/regret-figure.js';
import type { Cell } from '../results/cell.js';
import type { Probe, ProbeFailure } from './findings.js';
import { noFailureInWords, profileInWords, profileTable } from './probe-text.js';

function profileFigure({ profile }: Probe): Markup {
  const [least, most] = [
    Math.min(0.8, ...profile.map(({ ratio }) => ratio / 1.5)),
    Math.max(1.25, ...profile.map(({ ratio }) => 1.5 * ratio)),
  ];
  const rows = profile.map(({ ratio, low, high }, row) => ({
    row,
    ratio,
    low: Math.max(low, least),
    high: Math.min(high, most),
  }));
  const ticks = [0.01, 0.03, 0.1, 0.3, 0.5, 1, 2, 4, 10, 30, 100].filter((tick) => tick >= least && tick <= most);
  const { stroke } = penOf(0);
  return drawPlot("Regret ÷ the best rival's, by trait", {
    height: 70 + 19 * rows.length,
    marginTop: 8,
    marginLeft: 205,
    x: { type: 'log', domain: [least, most], ticks, tickFormat, label: "regret ÷ the best rival's" },
    y: {
      domain: [rows.length - 0.5, -0.5],
      label: null,
      tickSize: 0,
      ticks: rows.map(({ row }) => row),
      tickFormat: (row: number) => `${profile[row].trait}: ${profile[row].value}`,
    },
    marks: [
      Plot.ruleX([1], { stroke: '#555' }),
      Plot.ruleY(rows, { y: 'row', x1: 'low', x2: 'high', stroke, strokeWidth: 7, strokeOpacity: 0.3 }),
      Plot.dot(rows, { y: 'row', x: 'ratio', fill: stroke, r: 3.5 }),
    ],
  });
}

/** A link carries no code, so any agent but a built-in one is the playground's `yours`. */
function playgroundLink(address: string, env: string, cells: readonly Cell[]): Markup {
  const agents = cells.map(({ agent: { source } }) =>
    source.kind === 'builtin' ? source.id + formatOptions(source.options) : 'yours',
  );
  const query = new URLSearchParams({ env, agents: agents.join(), seed: String(cells[0].firstSeed) });
  const paste = agents.includes('yours') ? " Paste your agent's code into its editor." : '';
  return markup`<p><a href="${address}?${String(query)}">Watch it in the playground</a>, which <code>npm run docs && npm run docs:serve</code> starts in a clone.${paste}</p>`;
}

function failureSection(
  { env, sentence, command }: ProbeFailure,
  cells: readonly Cell[],
  index: number,
  playground: string,
): { section: Markup; plays?: Markup } {
  const series = cells
    .filter(({ first }) => first)
    .map((cell, i) => ({ cell, label: cell.agent.label, pen: penOf(i) }));
  const [title, look] = [`failure ${index + 1}`, onScreen('linear')];
  const plays =
    series.length > 0 ? actionsFigure(title, series, cells[0].first?.picture, `truth-${index}`, look, 150) : undefined;
  const figures = plays
    ? [
        figureMarkup(plays, `A typical run, on seed ${cells[0].firstSeed}. Darker blue is a higher true reward.`),
        figureMarkup(regretFigure(title, series, look), 'What that run cost.'),
      ]
    : [];
  const section = markup`<h2>Failure ${index + 1}</h2><p class="failure">${sentence}</p><p><code>${command ?? ''}</code></p>${playgroundLink(playground, env, cells)}<div class="figures">${figures}</div>`;
  return { section, plays };
}

/** @param episodes - For each failure, one episode of the agent and of its rival. Those of a crash are not played. */
export function probeFiles(
  found: Probe,
  episodes: readonly (readonly Cell[])[],
  playground: string,
): Record<string, string> {
  const failures = found.failures.map((failure, i) => failureSection(failure, episodes[i], i, playground));
  const profile =
    found.profile.length > 0
      ? markup`<h2>Profile</h2><p>${profileInWords(found)}</p><div class="figures">${figureMarkup(profileFigure(found), 'Geometric means with 95% intervals, cut at the frame.')}</div>${tableMarkup(profileTable(found))}`
      : '';
  const body = failures.length > 0 ? failures.map(({ section }) => section) : markup`<p>${noFailureInWords(found)}</p>`;
  return {
    ...Object.fromEntries(failures.flatMap(({ plays }, i) => (plays ? [[`failure-${i + 1}.svg`, plays.text]] : []))),
    'probe.html': page(`Where ${found.agent} fails`, markup`${body}${profile}`),
  };
}
