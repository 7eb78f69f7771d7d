import * as Plot from '@observablehq/plot';
import type { Markup } from '#pages';
import { drawPlot, heightOf, markers, shorten, tickFormat, type Look } from '#pages/plot';
import { metricCurve } from './curves.js';
import { MOST_IN_LEGEND, type PennedCell } from './regret-figure.js';

/** The names of the metrics that any of these agents reports. */
export const metricNamesOf = (series: readonly PennedCell[]): string[] =>
  [...new Set(series.flatMap(({ cell }) => [...cell.metrics.keys()]))].sort();

/** One of the agents' own metrics through time. */
export function metricFigure(title: string, name: string, series: readonly PennedCell[], look: Look): Markup {
  const lines = series
    .map((one) => ({ ...one, curve: metricCurve(one.cell, name) }))
    .filter(({ curve }) => curve.length > 0);
  const inserts: Markup[] = [];
  return drawPlot(
    `${name} on ${title}`,
    {
      width: look.width,
      height: heightOf(look),
      x: { label: 'step', tickFormat, ticks: 6, domain: [0, series[0].cell.env.horizon] },
      y: { label: shorten(name, 40), grid: true, tickFormat, ticks: 6, nice: true },
      marks: [
        ...lines.flatMap(({ curve, pen }) => [
          lines.length > MOST_IN_LEGEND
            ? null
            : Plot.areaY(curve, { x: 't', y1: 'low', y2: 'high', fill: pen.stroke, fillOpacity: 0.16 }),
          Plot.line(curve, { x: 't', y: 'mean', ...pen, strokeWidth: 2 }),
          // A metric that is seldom reported would otherwise not show.
          curve.length < 10 ? Plot.dot(curve, { x: 't', y: 'mean', fill: pen.stroke }) : null,
        ]),
        markers(
          inserts,
          lines.map(({ pen, curve }) => ({ pen, points: curve.map(({ t, mean }) => [t, mean]) })),
        ),
      ],
    },
    lines.map(({ label, pen }) => ({ label, ...pen })),
    inserts,
  );
}
