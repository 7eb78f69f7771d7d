import * as Plot from '@observablehq/plot';
import { medianOf, type Point } from '#core';
import { markup, type Markup } from '#pages';
import { dots, drawPlot, penOf, shorten, slot, tickFormat } from '#pages/plot';
import type { Analysis } from '../analyse.js';
import type { Log } from './read-log.js';

export const MOST_PANELS: number = 12;
const MOST_DOTS = 300;
const MOST_NAMED = 8;

interface RowStretch {
  readonly points: [number, number][];
  readonly curve: { x: number; y: number }[];
}

/** Some rows, and their fit along the first input with any others at their medians. */
function stretchOf(
  { inputs, design }: NonNullable<Analysis['relation']>,
  values: Float64Array,
  start: number,
  end: number,
): RowStretch {
  const every = Math.ceil((end - start) / MOST_DOTS);
  const rows = Array.from({ length: Math.ceil((end - start) / every) }, (_, i) => start + i * every);
  const points = rows.map((row): [number, number] => [inputs.points[row][0], values[row]]);
  const weights = design.fit(start, end);
  const typical: Point = inputs.points[0].map((_, axis) => medianOf(rows.map((row) => inputs.points[row][axis])));
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...points.map(([x]) => x)));
  const length = inputs.categories[0] ? Math.min(high - low + 1, 80) : 80;
  const curve = Array.from({ length }, (_, i) => low + ((high - low) * i) / (length - 1 || 1)).map((x) => ({
    x,
    y:
      design.centre +
      design.noise * design.featuresOf(typical.with(0, x)).reduce((sum, feature, k) => sum + feature * weights[k], 0),
  }));
  return { points, curve };
}

export function relationFigure(
  log: Log,
  { changes, values }: Analysis,
  relation: NonNullable<Analysis['relation']>,
): Markup {
  const indices = changes.map(({ row }) => row - 1);
  const [xName, yName, names] = [log.names.x[relation.inputs.axes[0]], log.names.y, relation.inputs.categories[0]];
  const edges = [0, ...indices, log.y.length].slice(0, MOST_PANELS + 2);
  const stretches = edges.slice(1).map((end, i) => stretchOf(relation, values, edges[i], end));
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
      x: {
        domain: xs,
        label: shorten(xName, 40),
        tickFormat,
        ticks: 6,
        ...(names && {
          inset: 30,
          labelArrow: false,
          ticks: [...names.keys()].filter((code) => code % Math.ceil(names.length / MOST_NAMED) === 0),
          tickFormat: (code: number): string => shorten(names[code], 9),
        }),
      },
      y: { domain: ys, label: shorten(yName, 30), tickFormat, ticks: 4, grid: true },
      fy: { domain: titles, axis: null, padding: 0.15, paddingOuter: 0 },
      marks: [scatter, ...lines],
    },
    indices.length === 0 ? [] : ['before', 'after'].map((label, side) => ({ label, ...penOf(side) })),
    inserts,
  );
}
