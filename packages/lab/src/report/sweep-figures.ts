import * as Plot from '@observablehq/plot';
import { formatValue } from '#core';
import type { Markup } from '#pages';
import { drawPlot, heightOf, markers, shorten, tickFormat, type Look, type Pen } from '#pages/plot';
import type { Participant } from '../plan/source.js';
import { groupsBeside, isNumeric, sweptOptions, type Entry, type Ladder } from '../plan/sweep.js';
import type { Climb } from '../results/scaling.js';
import { regretInterval } from '../results/statistics/estimates.js';
import type { Scaling } from '../results/sweeps.js';
import type { Trial } from '../results/trials.js';
import { logAxis, regretAxis } from './regret-axis.js';

export const GREYS: readonly Pen[] = ['#222', '#999'].flatMap((stroke) =>
  ['none', '7 3', '2 3'].map((strokeDasharray) => ({ stroke, strokeDasharray })),
);
const MOST_TICKS = 8;

/** The values that were tried, on a logarithmic axis where they span a factor of 8 or more. */
function optionAxis(option: string, values: readonly unknown[], isLog?: boolean): Plot.ScaleOptions {
  const ticks = values.filter((_, i) => i % Math.ceil(values.length / MOST_TICKS) === 0);
  const common = { label: shorten(option, 40), ticks, inset: 14 };
  if (isNumeric(values)) {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const type = (isLog ?? (low > 0 && high >= 8 * low)) ? 'log' : 'linear';
    const place = type === 'log' ? Math.log : Number;
    const shares = values
      .map((value) => (place(value) - place(low)) / (place(high) - place(low)))
      .sort((a, b) => a - b);
    // Values that crowd together, as discounts near 1 do, are spaced evenly.
    const crowded = values.length <= MOST_TICKS && shares.some((share, i) => i > 0 && share - shares[i - 1] < 0.06);
    if (isLog || !crowded) return { ...common, type, tickFormat };
    return { ...common, type: 'point', domain: values.toSorted((a, b) => a - b), tickFormat };
  }
  const domain = values.map(formatValue);
  const format = (text: string): string => shorten(text, Math.max(6, 56 / ticks.length));
  return { ...common, type: 'point', domain, ticks: ticks.map(formatValue), tickFormat: format };
}

export const longestAxis = ({ axes }: Entry): [option: string, values: readonly unknown[]] =>
  Object.entries(axes).sort(([, a], [, b]) => b.length - a.length)[0];

/** Regret against a sweep's longest list, with a line for each of the best few settings of its other options. */
export function sweepFigure(trial: Trial, colourOf: (agent: Participant) => string, look: Look): Markup {
  const { env, entry, cells, best } = trial;
  const [option, values] = longestAxis(entry);
  const numeric = isNumeric(values);
  const points = cells
    .filter(({ failure }) => !failure)
    .map((cell) => {
      const options = sweptOptions(cell.agent, entry.axes);
      const x = numeric ? options[option] : formatValue(options[option]);
      return { cell, options, x, colour: colourOf(cell.agent), ...regretInterval([...cell.regrets]) };
    })
    .sort((a, b) => (numeric ? (a.x as number) - (b.x as number) : 0));
  const leastOf = (line: typeof points): number => Math.min(...line.map(({ mean }) => mean));
  const lines = [...groupsBeside(option, points, ({ options }) => options)]
    .sort(([, a], [, b]) => leastOf(a) - leastOf(b))
    .slice(0, GREYS.length);
  const drawn = lines.flatMap(([, line]) => line);
  const axis = regretAxis(
    look.axis,
    drawn.map(({ mean }) => mean),
    Math.max(...drawn.map(({ mean, high }) => high ?? mean)),
  );
  const rows = (some: typeof points): object[] =>
    some.map(({ x, colour, mean, low, high }) => ({
      x,
      colour,
      y: axis.lift(mean),
      y1: axis.lift(low ?? mean),
      y2: axis.lift(high ?? mean),
    }));
  return drawPlot(
    `Regret of ${entry.label} against ${option} on ${env.label}`,
    {
      width: look.width,
      height: heightOf(look),
      x: optionAxis(option, values),
      y: {
        label: `regret of ${shorten(entry.label, 48)}${axis.isLog ? ' (log axis)' : ''}`,
        grid: true,
        ...axis.scale,
      },
      color: { type: 'identity' },
      marks: [
        ...lines.map(([, line], i) => Plot.line(rows(line), { x: 'x', y: 'y', ...GREYS[i], strokeWidth: 1.5 })),
        Plot.ruleX(rows(drawn), { x: 'x', y1: 'y1', y2: 'y2', stroke: 'colour', strokeOpacity: 0.6, strokeWidth: 2 }),
        Plot.dot(rows(drawn), { x: 'x', y: 'y', fill: 'colour', r: 4 }),
        Plot.dot(rows(drawn.filter(({ cell }) => cell === best)), { x: 'x', y: 'y', stroke: '#111', r: 9 }),
      ],
    },
    lines.flatMap(([others], i) => (others ? { label: others, ...GREYS[i] } : [])),
  );
}

/** A power law to draw beside the measured ones. */
export interface Reference {
  readonly label: string;
  readonly pen: Pen;
  at(value: number): number;
}

/** Regret against an environment's option on logarithmic axes, with each agent's fitted line. */
export function scalingFigure(
  { label, option }: Ladder,
  fitted: readonly { climb: Climb; law: Scaling; pen: Pen }[],
  look: Look,
  reference?: Reference,
): Markup {
  const [
    {
      law: { values },
    },
  ] = fitted;
  const sets = fitted.map(({ climb, law, pen }) => ({
    pen,
    points: climb.points
      .filter(({ value }) => value > 0)
      .map(({ value, regret: { mean, low, high } }) => ({
        value,
        mean,
        // A logarithmic axis cannot reach an interval's end at 0.
        low: Math.max(low ?? mean, mean / 4),
        high: high ?? mean,
        fit: law.factor * value ** law.exponent.mean,
      })),
  }));
  const heights = [
    ...sets.flatMap(({ points }) => points.flatMap(({ low, high, fit }) => [low, high, fit])),
    ...(reference ? values.map(reference.at) : []),
  ];
  const inserts: Markup[] = [];
  const describe = ({ agent, exponent: { mean, low, high } }: Scaling): string =>
    `${shorten(agent, 28)}: slope ${mean.toFixed(2)}${low === null ? '' : ` (${low.toFixed(2)} to ${high?.toFixed(2)})`}`;
  return drawPlot(
    `Regret against ${option} on ${label}`,
    {
      width: look.width,
      height: heightOf(look),
      x: optionAxis(option, values, true),
      y: {
        label: 'regret (log axis)',
        grid: true,
        ...logAxis(Math.min(...heights) / 1.05, Math.max(...heights) * 1.05).scale,
      },
      marks: [
        reference && Plot.line(values, { x: Number, y: reference.at, ...reference.pen, strokeWidth: 2 }),
        ...sets.flatMap(({ points, pen }) => [
          Plot.ruleX(points, {
            x: 'value',
            y1: 'low',
            y2: 'high',
            stroke: pen.stroke,
            strokeOpacity: 0.6,
            strokeWidth: 2,
          }),
          Plot.line(points, { x: 'value', y: 'fit', ...pen, strokeWidth: 2 }),
          Plot.dot(points, { x: 'value', y: 'mean', fill: pen.stroke, r: look.isPrint ? 0 : 4 }),
        ]),
        ...sets.flatMap(({ pen, points }) =>
          points.map(({ value, mean }) => markers(inserts, [{ pen, points: [[value, mean]] }])),
        ),
      ],
    },
    [
      ...fitted.map(({ law, pen }) => ({ label: describe(law), ...pen })),
      ...(reference ? [{ label: reference.label, ...reference.pen }] : []),
    ],
    inserts,
  );
}
