import * as Plot from '@observablehq/plot';
import type { Markup } from '#pages';
import { drawPlot, penOf, shorten, tickFormat } from '#pages/plot';
import { EXACT_VALUES, type Entries, type TrafficState, type Value } from '#tuner';

const MOST = { values: 12, bands: 6 };
const OTHERS = { label: '(others)', stroke: '#d9dde1', strokeDasharray: 'none' };

interface Band {
  readonly label: string;
  readonly colour: number;
  holds(value: Value): boolean;
}

/** Equal parts of the declared range, so that they stay the same whatever is served. */
function rangeBands(setting: Entries[number][1]): Band[] {
  const ends = 'min' in setting ? [setting.min, setting.max] : [setting.values[0], setting.values.at(-1)];
  const [to, from] = 'min' in setting && setting.log ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = ends.map((end) => to(end as number));
  const edges = Array.from({ length: MOST.bands + 1 }, (_, i) => from(low + ((high - low) * i) / MOST.bands));
  const bandOf = (value: Value): number => edges.slice(1, -1).filter((edge) => edge <= Number(value)).length;
  const text = (edge: number): string => tickFormat(Number(edge.toPrecision(4)));
  return edges.slice(1).map((edge, i) => ({
    label: `${text(edges[i])} to ${text(edge)}`,
    colour: i,
    holds: (value) => bandOf(value) === i,
  }));
}

/** The commonest values. One of the first to be served has the colour of its turn, and a later one takes a colour that is left. */
function valueBands(totals: ReadonlyMap<Value, number>, firsts: readonly Value[]): Band[] {
  const common = [...totals].sort((a, b) => b[1] - a[1]).slice(0, MOST.values);
  const shown = common.map(([value]) => value).sort((a, b) => String(a).localeCompare(String(b), 'en'));
  const free = [...Array(MOST.values).keys()].filter((colour) => !shown.includes(firsts[colour]));
  if (shown.every((value) => typeof value === 'number')) shown.sort((a, b) => Number(a) - Number(b));
  return shown.map((own) => ({
    label: String(own),
    colour: firsts.includes(own) ? firsts.indexOf(own) : (free.shift() as number),
    holds: (value) => value === own,
  }));
}

/** Whether the traffic has a setting's values only as the nearest of a few. */
const isCoarse = (setting: Entries[number][1], distinct: number): boolean =>
  'min' in setting
    ? !setting.step || distinct > MOST.values || (setting.max - setting.min) / setting.step >= EXACT_VALUES
    : setting.ordered &&
      setting.values.every((value) => typeof value === 'number') &&
      (distinct > MOST.values || setting.values.length > EXACT_VALUES);

/** The share of each of a setting's values over time, with the changes that were found. */
export function sharesFigure(
  { spells, length, count, firsts, changes }: TrafficState,
  [name, setting]: Entries[number],
  axis: number,
): Markup {
  const totals = new Map<Value, number>();
  for (const { axes } of spells)
    for (const [value, asks] of axes[axis]) totals.set(value, (totals.get(value) ?? 0) + asks);
  const bands = isCoarse(setting, totals.size) ? rangeBands(setting) : valueBands(totals, firsts[axis]);
  const boxes = spells.flatMap((spell, i) => {
    const box = { x1: i * length, x2: i * length + spell.count };
    let below = 0;
    const own = bands.map(({ colour, holds }) => {
      const [y1, asks] = [below, spell.axes[axis].reduce((sum, [value, its]) => sum + (holds(value) ? its : 0), 0)];
      below += asks;
      return { ...box, y1: y1 / spell.count, y2: below / spell.count, fill: penOf(colour).stroke };
    });
    return [...own, { ...box, y1: below / spell.count, y2: 1, fill: OTHERS.stroke }].filter(({ y1, y2 }) => y2 > y1);
  });
  const change = { stroke: '#000', strokeDasharray: '4 3' };
  return drawPlot(
    `The shares of ${name} over time`,
    {
      height: 240,
      marginRight: 28,
      color: { type: 'identity' },
      x: { domain: [0, count], label: 'asks', tickFormat, ticks: Math.min(count, 4) },
      y: { domain: [0, 1], label: `share of ${shorten(name, 30)}`, tickFormat: '.0%', ticks: 4 },
      marks: [
        Plot.rect(boxes, { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: 'fill', shapeRendering: 'crispEdges' }),
        Plot.ruleX(changes, { ...change, strokeWidth: 2 }),
      ],
    },
    [
      ...bands.map(({ label, colour }) => ({ label: shorten(label, 24), ...penOf(colour), strokeDasharray: 'none' })),
      ...(boxes.some(({ fill }) => fill === OTHERS.stroke) ? [OTHERS] : []),
      ...(changes.length > 0 ? [{ label: 'change found', ...change }] : []),
    ],
  );
}
