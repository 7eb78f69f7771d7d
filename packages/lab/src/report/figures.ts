import * as Plot from '@observablehq/plot';
import { quantileOfSorted } from '#core';
import { markup, type Markup } from '#pages';
import { dots, drawPlot, shorten, shortenApart, slot, tickFormat, type Look, type Pen } from '#pages/plot';
import type { EpisodeRecord, Picture, Trace } from '../plan/job.js';
import type { Rank } from '../results/results.js';
import { regretAxis } from './regret-axis.js';
import { CHANGE_POINT, finalOf, type PennedCell } from './regret-figure.js';

const LETTER = 7.6;

function namesAxis(labels: readonly string[], { width }: Look): Plot.PlotOptions {
  const most = Math.min(28, Math.floor((0.42 * width) / LETTER));
  const names = shortenApart(labels, most);
  return {
    width,
    marginLeft: 20 + LETTER * Math.min(Math.max(...labels.map(({ length }) => length)), most),
    y: {
      domain: labels.map((_, i) => i),
      type: 'band',
      label: null,
      tickSize: 0,
      tickFormat: (i: number) => names[i],
    },
  };
}

const MOST_DOTS = 128;

export function spreadFigure(title: string, series: readonly PennedCell[], look: Look): Markup {
  const top = Math.max(...series.map(({ cell }) => cell.regrets.reduce((most, regret) => Math.max(most, regret))));
  const { lift, scale, isLog } = regretAxis(
    look.axis,
    series.map((one) => finalOf(one).mean),
    top,
  );
  const inserts: Markup[] = [];
  const boxes = series.map(({ cell, pen }, row) => {
    const sorted = cell.regrets.map(lift).sort();
    const [least, lower, median, upper, most] = [0, 0.25, 0.5, 0.75, 1].map((share) => quantileOfSorted(sorted, share));
    return { row, least, lower, median, upper, most, colour: pen.stroke };
  });
  const runs = slot(
    inserts,
    ({ x, y }) =>
      markup`${series.map(({ cell, pen }, row) =>
        dots(
          [...cell.regrets.subarray(0, MOST_DOTS)].map((regret, run) => [
            x?.(lift(regret)),
            y?.(row) + 4 + ((run * 7) % 17),
          ]),
          pen.stroke,
          3,
          0.7,
        ),
      )}`,
  );
  return drawPlot(
    `Final regret of each run on ${title}`,
    {
      height: 54 + 28 * series.length,
      marginTop: 8,
      ...namesAxis(
        series.map(({ label }) => label),
        look,
      ),
      x: {
        label: `final regret${isLog ? ' (log axis)' : ''}`,
        grid: true,
        inset: 4,
        ...scale,
        ...(look.isPrint && !isLog && { ticks: 3 }),
      },
      color: { type: 'identity' },
      marks: [
        Plot.ruleY(boxes, { y: 'row', x1: 'least', x2: 'most', stroke: '#888' }),
        Plot.barX(boxes, { y: 'row', x1: 'lower', x2: 'upper', fill: 'colour', fillOpacity: 0.22 }),
        runs,
        Plot.tickX(boxes, { y: 'row', x: 'median', strokeWidth: 2 }),
      ],
    },
    [],
    inserts,
  );
}

/** One panel for each agent: its actions and alarms in the first run, over the true reward. */
export function actionsFigure(
  title: string,
  series: readonly PennedCell[],
  picture: Picture | null | undefined,
  id: string,
  look: Look,
  panelHeight: number = 120,
): Markup {
  const inserts: Markup[] = [];
  const firsts = series.map(({ cell }) => cell.first as EpisodeRecord & { trace: Trace });
  const { axis } = firsts[0].trace;
  const horizon = series[0].cell.env.horizon as number;
  const panel = slot(
    inserts,
    ({ x, y }, index) => {
      const { times, heights, alarms } = firsts[index].trace;
      const [left, top] = [x?.(0), y?.(axis.high)];
      const [width, height] = [x?.(horizon) - left, y?.(axis.low) - top];
      // The picture is stored once for each layout, and the other panels refer to it.
      const name = `${id}-${Math.round(width)}`;
      const backdrop = !picture
        ? ''
        : index > 0
          ? markup`<use href="#${name}"/>`
          : markup`<image id="${name}" x="${left}" y="${top}" width="${width}" height="${height}" preserveAspectRatio="none" style="image-rendering:pixelated" href="data:image/png;base64,${picture.png}"/>`;
      const lines = (steps: number[]): string => steps.map((t) => `M${x?.(t).toFixed(1)} ${top}v${height}`).join('');
      return markup`${backdrop}<path d="${lines(firsts[index].changePoints)}" stroke="#555" stroke-dasharray="3 3"/><path d="${lines(alarms)}" stroke="#d55e00" stroke-width="1.5"/>${dots(
        times.map((t, i) => [x?.(t), y?.(heights[i])]),
        '#111',
        2.6,
        0.85,
      )}<text x="${left + width}" y="${top - 5}" text-anchor="end" font-weight="600">${shorten(series[index].label, 28)}</text>`;
    },
    series.map((_, i) => String(i)),
  );
  return drawPlot(
    `Actions and alarms in one run on ${title}`,
    {
      width: look.width,
      height: 50 + panelHeight * series.length,
      x: { domain: [0, horizon], label: 'step', tickFormat, ticks: 6 },
      y: {
        domain: [axis.low, axis.high],
        label: axis.label,
        tickFormat,
        ticks: axis.label === 'arm' ? Math.min(axis.high - axis.low, 3) : 3,
      },
      fy: { domain: series.map((_, i) => String(i)), axis: null, padding: 0.2, paddingOuter: 0 },
      marks: [panel],
    },
    [
      { label: 'action', stroke: '#111', strokeDasharray: '3 6' },
      { label: 'alarm', stroke: '#d55e00', strokeDasharray: 'none' },
      { label: 'change-point', ...CHANGE_POINT },
    ],
    inserts,
  );
}

export function rankingFigure(ranking: readonly Rank[], penOf: (agent: string) => Pen, look: Look): Markup {
  const rows = ranking.map(({ agent, normalizedRegret }, row) => ({
    row,
    ...normalizedRegret,
    colour: penOf(agent).stroke,
  }));
  return drawPlot("Regret as a share of random's, across the environments", {
    height: 54 + 24 * rows.length,
    marginTop: 8,
    ...namesAxis(
      ranking.map(({ agent }) => agent),
      look,
    ),
    x: { label: "regret ÷ random's (lower is better)", grid: true, ticks: look.isPrint ? 3 : 5 },
    color: { type: 'identity' },
    marks: [
      Plot.barX(rows, { y: 'row', x: 'mean', fill: 'colour', fillOpacity: 0.8 }),
      Plot.ruleY(rows, { y: 'row', x1: 'low', x2: 'high', strokeWidth: 2 }),
      Plot.ruleX([0]),
    ],
  });
}
