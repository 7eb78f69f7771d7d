import * as Plot from '@observablehq/plot';
import { markup, type Markup } from '#pages';
import { drawPlot, heightOf, markers, penOf, shorten, slot, tickFormat, type Look, type Pen } from '#pages/plot';
import type { EpisodeRecord } from '../plan/job.js';
import type { Cell } from '../results/cell.js';
import type { Results } from '../results/results.js';
import { meanCurve, type CurvePoint } from './curves.js';
import { regretAxis, type RegretAxis } from './regret-axis.js';

/** A finished cell with its agent's pen. */
export interface PennedCell {
  readonly cell: Cell;
  readonly label: string;
  readonly pen: Pen;
}

export const CHANGE_POINT: Pen = { stroke: '#555', strokeDasharray: '3 3' };
/** Beyond this many, bands hide each other and a legend is hard to match, so each line is named at its end. */
export const MOST_IN_LEGEND: number = 6;
const NAME = { length: 36, width: 7.4, height: 16 };

export const finalOf = ({ cell }: PennedCell): CurvePoint => meanCurve(cell).at(-1) as CurvePoint;

/** Moves places as little as will keep them a gap apart and below a limit. They come in rising order. */
function spaced(places: readonly number[], gap: number, limit: number): number[] {
  const moved = [...places];
  for (let i = 1; i < moved.length; i++) moved[i] = Math.max(moved[i], moved[i - 1] + gap);
  for (let i = moved.length - 1; i >= 0; i--) moved[i] = Math.min(moved[i], (moved[i + 1] ?? limit + gap) - gap);
  return moved;
}

function endNames(inserts: Markup[], worstFirst: readonly PennedCell[], axis: RegretAxis, foot: number): Plot.Markish {
  return slot(inserts, ({ x, y }) => {
    const ends = worstFirst.map((series): number => y?.(axis.lift(finalOf(series).mean)));
    const [left, places] = [x?.(finalOf(worstFirst[0]).t), spaced(ends, NAME.height, foot)];
    return markup`${worstFirst.map(
      ({ label, pen }, i) =>
        markup`<path d="M${left} ${ends[i].toFixed(1)}L${left + 22} ${places[i].toFixed(1)}h8" fill="none" stroke="${pen.stroke}"/><circle cx="${left + 30}" cy="${places[i].toFixed(1)}" r="4" fill="${pen.stroke}"/><text x="${left + 38}" y="${(places[i] + 4).toFixed(1)}" text-anchor="start">${shorten(label, NAME.length)}</text>`,
    )}`;
  });
}

/** Change-points are marked where every run shares them. */
export function regretFigure(title: string, series: readonly PennedCell[], look: Look): Markup {
  const [{ cell }] = series;
  const changePoints = cell.schedules.size === 1 ? (cell.first as EpisodeRecord).changePoints : [];
  const crowded = series.length > MOST_IN_LEGEND;
  // Names at the ends would leave a column of a paper no room for the lines.
  const named = crowded && !look.isPrint;
  const finals = series.map(finalOf);
  const top = Math.max(...finals.map(({ mean, high }) => (crowded ? mean : (high ?? mean))));
  const axis = regretAxis(
    look.axis,
    finals.map(({ mean }) => mean),
    top,
  );
  const lifted =
    (key: keyof CurvePoint) =>
    (point: CurvePoint): number =>
      axis.lift(point[key] as number);
  const marks = series.flatMap(({ cell: own, pen }) => {
    const curve = [{ t: 0, mean: 0, low: 0, high: 0 }, ...meanCurve(own)];
    const band = { x: 't', y1: lifted('low'), y2: lifted('high'), fill: pen.stroke, fillOpacity: 0.16 };
    return [
      own.runs > 1 && !crowded ? Plot.areaY(curve, band) : null,
      Plot.line(curve, { x: 't', y: lifted('mean'), ...pen, strokeWidth: 2 }),
    ];
  });
  const worstFirst = series.toSorted((a, b) => finalOf(b).mean - finalOf(a).mean);
  const names = named
    ? 44 + NAME.width * Math.max(...series.map(({ label }) => shorten(label, NAME.length).length))
    : 18;
  const height = named ? 440 : heightOf(look);
  const inserts: Markup[] = [];
  return drawPlot(
    `Cumulative regret on ${title}`,
    {
      height,
      width: Math.round(look.width - 18 + names),
      marginRight: names,
      x: { label: 'step', tickFormat, ticks: 6, labelAnchor: named ? 'center' : 'right' },
      y: { label: `cumulative regret${axis.isLog ? ' (log axis)' : ''}`, grid: true, ...axis.scale },
      marks: [
        Plot.ruleY([axis.lift(0)]),
        Plot.ruleX(
          changePoints.map((t) => t - 1),
          CHANGE_POINT,
        ),
        ...marks,
        markers(
          inserts,
          series.map(({ cell: own, pen }) => ({
            pen,
            points: meanCurve(own).map(({ t, mean }) => [t, axis.lift(mean)]),
          })),
        ),
        named ? endNames(inserts, worstFirst, axis, height - 42) : null,
      ],
    },
    [
      ...(named ? [] : worstFirst.map(({ label, pen }) => ({ label, ...pen }))),
      ...(changePoints.length > 0 ? [{ label: 'change-point', ...CHANGE_POINT }] : []),
    ],
    inserts,
  );
}

/** Each agent's pen, by its place among the agents given: the same in every figure. */
export function pensOf({ experiment }: Results, isPrint: boolean = false): (agent: string) => Pen {
  const places = new Map(experiment.agents.map(({ label }, i) => [label, i]));
  return (agent) => penOf(places.get(agent) ?? places.size, isPrint);
}
