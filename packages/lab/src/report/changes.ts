import * as Plot from '@observablehq/plot';
import { medianOf, type Point } from '#core';
import { Design } from '#detect';
import type { Log } from '../tables/log.js';
import { figureMarkup, markup, page, type Markup } from './html.js';
import { dots, drawPlot, penOf, shorten, slot, tickFormat } from './plot.js';

const MOST_PANELS = 12;
const MOST_DOTS = 300;

interface Stretch {
  readonly points: [number, number][];
  readonly curve: { x: number; y: number }[];
}

/** Some rows, and their fit along the first input with any others at their medians. */
function stretchOf(log: Log, design: Design | undefined, start: number, end: number): Stretch {
  const every = Math.ceil((end - start) / MOST_DOTS);
  const rows = Array.from({ length: Math.ceil((end - start) / every) }, (_, i) => start + i * every);
  const points = rows.map((row): [number, number] => [log.x[row][0], log.y[row]]);
  if (!design) return { points, curve: [] };
  const weights = design.fit(start, end);
  const typical: Point = log.x[0].map((_, axis) => medianOf(rows.map((row) => log.x[row][axis])));
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...points.map(([x]) => x)));
  const curve = Array.from({ length: 80 }, (_, i) => low + ((high - low) * i) / 79).map((x) => ({
    x,
    y:
      design.centre +
      design.noise * design.featuresOf(typical.with(0, x)).reduce((sum, feature, k) => sum + feature * weights[k], 0),
  }));
  return { points, curve };
}

function changesFigure(log: Log, indices: readonly number[], xName: string, yName: string): Markup {
  const design = Design.of(log.x, log.y);
  const edges = [0, ...indices, log.y.length].slice(0, MOST_PANELS + 2);
  const stretches = edges.slice(1).map((end, i) => stretchOf(log, design, edges[i], end));
  const panels =
    indices.length === 0
      ? [{ title: 'no change found', sides: stretches }]
      : indices
          .slice(0, MOST_PANELS)
          .map((index, i) => ({ title: `change at row ${log.rows[index]}`, sides: stretches.slice(i, i + 2) }));
  const titles = panels.map(({ title }) => title);
  const all = stretches.flatMap(({ points, curve }) => [...points, ...curve.map(({ x, y }) => [x, y])]);
  const [xs, ys] = [0, 1].map((axis) => [Math.min, Math.max].map((pick) => pick(...all.map((point) => point[axis]))));
  const inserts: Markup[] = [];
  const scatter = slot(
    inserts,
    ({ x, y }, panel) =>
      markup`${panels[panel].sides.map(({ points }, side) =>
        dots(
          points.map(([a, b]) => [x?.(a), y?.(b)]),
          penOf(side).stroke,
          4,
          0.45,
        ),
      )}<text x="${x?.(xs[1])}" y="${y?.(ys[1]) - 10}" text-anchor="end" font-weight="600">${titles[panel]}</text>`,
    titles,
  );
  const lines = panels.flatMap(({ title, sides }) =>
    sides.map(({ curve }, side) =>
      Plot.line(curve, { x: 'x', y: 'y', fy: () => title, ...penOf(side), strokeWidth: 2.5 }),
    ),
  );
  return drawPlot(
    'The fit before and after each change',
    {
      height: 50 + 230 * panels.length,
      x: { domain: xs, label: shorten(xName, 40), tickFormat, ticks: 6 },
      y: { domain: ys, label: shorten(yName, 30), tickFormat, ticks: 4, grid: true },
      fy: { domain: titles, axis: null, padding: 0.15, paddingOuter: 0 },
      marks: [scatter, ...lines],
    },
    indices.length === 0 ? [] : ['before', 'after'].map((label, side) => ({ label, ...penOf(side) })),
    inserts,
  );
}

/** @param indices - The changes, as positions among the log's complete rows. */
export function changeFiles(
  log: Log,
  indices: readonly number[],
  x: readonly string[],
  y: string,
): Record<string, string> {
  const figure = changesFigure(log, indices, x[0], y);
  const found =
    indices.length === 0
      ? 'No change was found.'
      : `The relation changed at row ${indices.map((index) => log.rows[index]).join(', ')}.`;
  const held = x.length > 1 ? ` The lines hold ${x.slice(1).join(', ')} at the median.` : '';
  const caption = `Rows and fitted means on each side of a change (the first ${MOST_PANELS} at most).${held}`;
  return {
    'changes.svg': figure.text,
    'changes.html': page(
      `Changes in ${y}`,
      markup`<p>${found}</p><div class="figures">${figureMarkup(figure, caption)}</div>`,
    ),
  };
}
