import * as Plot from '@observablehq/plot';
import { formatOptions } from '#core';
import type { Markup } from '#pages';
import { drawPlot, heightOf, shorten, tickFormat, type Look } from '#pages/plot';
import { groupsBeside, sweptOptions } from '../plan/sweep.js';
import type { Detection } from '../results/detections.js';
import type { Trial } from '../results/trials.js';
import { GREYS, longestAxis } from './sweep-figures.js';

/** Labels nearer than this share of both axes would overlap. */
const CROWDED = { x: 0.14, y: 0.06 };

/** Delay against false alarms along a sweep's longest list. Undefined if the sweep has no delays to show. */
export function detectionFigure(
  { env, entry, cells }: Trial,
  detections: readonly Detection[],
  colourOf: (agent: string) => string,
  look: Look,
): Markup | undefined {
  const [option] = longestAxis(entry);
  const points = cells.flatMap(({ agent }) => {
    const { delay, falseAlarms: alarms } = detections.find((one) => one.agent === agent.label) ?? {};
    if (!delay || !alarms) return [];
    const [x, y, options] = [alarms.mean, delay.mean, sweptOptions(agent, entry.axes)];
    const text = shorten(formatOptions({ [option]: options[option] }).split('=')[1], 12);
    return [
      {
        x,
        y,
        x1: alarms.low ?? x,
        x2: alarms.high ?? x,
        y1: delay.low ?? y,
        y2: delay.high ?? y,
        options,
        text,
        colour: colourOf(agent.label),
      },
    ];
  });
  if (points.length === 0) return undefined;
  const lines = [...groupsBeside(option, points, ({ options }) => options)].slice(0, GREYS.length);
  const drawn = lines.flatMap(([, line]) => line);
  const [right, top] = [
    1.15 * Math.max(...drawn.map(({ x2 }) => x2)) || 1,
    1.1 * Math.max(...drawn.map(({ y2 }) => y2)) || 1,
  ];
  const labelled = drawn.filter((one, i) =>
    drawn
      .slice(0, i)
      .every(({ x, y }) => Math.abs(x - one.x) > CROWDED.x * right || Math.abs(y - one.y) > CROWDED.y * top),
  );
  const bar = { stroke: 'colour', strokeOpacity: 0.6, strokeWidth: 2 };
  return drawPlot(
    `Delay against false alarms of ${entry.label} on ${env.label}`,
    {
      width: look.width,
      height: heightOf(look),
      x: {
        label: `false alarms in a run, by ${shorten(option, 24)}`,
        domain: [0, right],
        insetLeft: 10,
        ticks: 5,
        tickFormat,
      },
      y: { label: 'delay in steps', domain: [0, top], grid: true, tickFormat },
      color: { type: 'identity' },
      marks: [
        ...lines.map(([, line], i) => Plot.line(line, { x: 'x', y: 'y', ...GREYS[i], strokeWidth: 1.5 })),
        Plot.ruleX(drawn, { x: 'x', y1: 'y1', y2: 'y2', ...bar }),
        Plot.ruleY(drawn, { y: 'y', x1: 'x1', x2: 'x2', ...bar }),
        Plot.dot(drawn, { x: 'x', y: 'y', fill: 'colour', r: 4 }),
        Plot.text(labelled, { x: 'x', y: 'y', text: 'text', dx: 7, dy: -9, textAnchor: 'start' }),
      ],
    },
    lines.flatMap(([others], i) => (others ? { label: others, ...GREYS[i] } : [])),
  );
}
