import * as Plot from '@observablehq/plot';
import { meanOf } from '#core';
import { markup, type Markup } from '#pages';
import { dots, drawPlot, penOf, shorten, slot, tickFormat } from '#pages/plot';
import { hasZone } from '#tables/parts';
import type { Analysis } from '../analyse.js';
import { dateOf } from './file-changes.js';
import type { GroupLog } from './read-log.js';

const SIZES = { wide: { width: 760, height: 360, ticks: 7 }, small: { width: 520, height: 280, ticks: 5 } };
const MOST = { dots: 5000, curvePoints: 60 };
/** Values of 0 and 1 show nothing as dots, so they are drawn as the means of this many runs of rows. */
const RUNS = 60;

function pointsOf(values: Float64Array, times: readonly number[]): { points: [number, number][]; run: number } {
  const isBinary = new Set(values.subarray(0, 1e4)).size <= 2 && values.length >= 5 * RUNS;
  const every = Math.ceil(values.length / (isBinary ? RUNS : MOST.dots));
  const run = isBinary ? every : 1;
  const points = Array.from({ length: Math.floor(values.length / every) }, (_, i): [number, number] => [
    times[i * every + (run >> 1)],
    meanOf([...values.subarray(i * every, i * every + run)]),
  ]);
  return { points, run };
}

function timeLabelOf(log: GroupLog): string {
  const [name, first] = [shorten((log.time && log.names.time) ?? 'row', 30), log.labels?.[0] ?? ''];
  if (!(log.time?.[0] instanceof Date)) return name;
  return hasZone(first) || dateOf(log, 0)?.endsWith('Z') ? `${name} (UTC)` : `${name} (as written, taken for UTC)`;
}

/** The values over time, with a curve or a mean between changes, and each change in its 95% interval. */
export function seriesFigure(log: GroupLog, { changes, values, curveAt }: Analysis, isSmall: boolean = false): Markup {
  const { width, height, ticks } = isSmall ? SIZES.small : SIZES.wide;
  const isDated = log.time?.[0] instanceof Date;
  const times = log.time?.map(Number) ?? log.rows;
  const { points, run } = pointsOf(values, times);
  const edges = [0, ...changes.map(({ row }) => row - 1), values.length];
  const curves = edges.slice(1).flatMap((end, stretch) => {
    const start = edges[stretch];
    const mean = values.subarray(start, end).reduce((sum, value) => sum + value, 0) / (end - start);
    const length = 2 + Math.floor(((end - start) / values.length) * (curveAt ? MOST.curvePoints : 0));
    const rows = Array.from({ length }, (_, i) => start + Math.round((i * (end - 1 - start)) / (length - 1)));
    return rows.map((row) => ({ x: times[row], y: curveAt?.(row) ?? mean, stretch }));
  });
  const heights = [...points.map(([, y]) => y), ...curves.map(({ y }) => y)];
  const extentOf = (list: readonly number[]): number[] =>
    [Math.min, Math.max].map((pick) => list.reduce((a, b) => pick(a, b)));
  const [xs, ys] = [extentOf(times), extentOf(heights)];
  const inserts: Markup[] = [];
  const [line, alarm] = [penOf(0), penOf(1)];
  const marks = slot(inserts, ({ x, y }) => {
    const [top, bottom] = [y?.(ys[1]) - 8, y?.(ys[0]) + 8].map(Math.round);
    const at = (row: number): number => Math.round(x?.(times[row - 1]));
    let labelled = -Infinity;
    const found = changes.map(({ row, earliest, latest }) => {
      const [from, to] = extentOf([at(earliest), at(latest)]);
      const [first, last] = [earliest, latest].map((end) => log.marks?.[end - 1] ?? '');
      const text =
        first === last
          ? shorten(first || dateOf(log, row - 1) || log.labels?.[row - 1] || `row ${log.rows[row - 1]}`, 20)
          : `${shorten(first, 12)} to ${shorten(last, 12)}`;
      const centre = Math.min(at(row), x?.(xs[1]) + 18 - 4 * text.length);
      const fits = Math.abs(centre - labelled) > 9.5 * text.length;
      if (fits) labelled = centre;
      const label = fits
        ? markup`<text x="${centre}" y="${top - 5}" fill="${alarm.stroke}" font-weight="600">${text}</text>`
        : '';
      return markup`<g><title>change at row ${log.rows[row - 1]}</title><path d="M${from},${top}H${to}V${bottom}H${from}z" fill="${alarm.stroke}" fill-opacity="0.18"/><path d="M${at(row)},${top}V${bottom}" stroke="${alarm.stroke}" stroke-width="1.5"/>${label}</g>`;
    });
    return markup`${found}${dots(
      points.map(([a, b]) => [x?.(a), y?.(b)]),
      '#555',
      points.length > 1000 ? 2 : 4,
      0.55,
    )}`;
  });
  return drawPlot(
    `${shorten(log.names.y, 40)}${log.group === undefined ? '' : ` of ${shorten(log.group, 60)}`} over time`,
    {
      width,
      height,
      marginBottom: isDated ? 58 : 42,
      marginTop: 46,
      x: {
        domain: xs,
        type: isDated ? 'utc' : 'linear',
        label: timeLabelOf(log),
        ticks,
        ...(!isDated && { tickFormat }),
      },
      y: {
        domain: ys,
        inset: 8,
        label:
          shorten(log.names.y, 30) + (log.unit ? ` (${log.unit})` : '') + (run > 1 ? `, means of ${run} rows` : ''),
        tickFormat,
        ticks: 5,
        grid: true,
      },
      marks: [marks, Plot.line(curves, { x: 'x', y: 'y', z: 'stretch', ...line, strokeWidth: 2.5 })],
    },
    [
      { label: curveAt ? 'level and trend' : 'mean', ...line },
      ...(changes.length > 0 ? [{ label: 'change, in its 95% interval', ...alarm }] : []),
    ],
    inserts,
  );
}
