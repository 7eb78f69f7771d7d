import * as Plot from '@observablehq/plot';
import { markup, type Markup } from '#pages';
import { dots, drawPlot, penOf, shorten, slot, tickFormat } from '#pages/plot';
import type { Effect, Entries, Timeline, Value } from '#tuner';

type DeclaredSetting = Entries[number][1];

const [DATA, CHANGE] = [penOf(0).stroke, penOf(1).stroke];
const MOST_ROWS = 12;
const LABEL_LENGTH = 16;

/** An axis for a setting: its numbers, or a row for each of a few values. */
function axisOf(
  setting: DeclaredSetting,
  values: readonly Value[],
): { at: (value: Value) => number; scale: Plot.ScaleOptions; rows: number } {
  const isRange = 'min' in setting;
  const isNumeric = values.every((value) => typeof value === 'number');
  if (isNumeric && (isRange || (setting.ordered && setting.values.length > MOST_ROWS))) {
    const all = isRange ? [setting.min, setting.max, ...values] : values;
    const domain = [Math.min(...all), Math.max(...all)];
    const isLog = isRange && setting.log && domain[0] > 0 && domain[1] >= 100 * domain[0];
    const [first, last] = [Math.ceil(Math.log10(domain[0])), Math.floor(Math.log10(domain[1]))];
    const every = Math.ceil((last - first) / 5);
    const ticks = isLog
      ? Array.from({ length: Math.floor((last - first) / every) + 1 }, (_, i) => Number(`1e${first + i * every}`))
      : 5;
    return { at: Number, scale: { domain, type: isLog ? 'log' : 'linear', ticks, tickFormat, inset: 6 }, rows: 0 };
  }
  const uses = (value: Value): number => values.filter((other) => other === value).length;
  const listed = isRange
    ? []
    : setting.values.filter((value) => setting.values.length <= MOST_ROWS || values.includes(value));
  const known = [...new Set([...listed, ...values])];
  const common = known
    .toSorted((a, b) => uses(b) - uses(a))
    .slice(0, known.length > MOST_ROWS ? MOST_ROWS - 1 : MOST_ROWS);
  const rows = known.filter((value) => common.includes(value));
  const labels = [
    ...rows.map((value) => shorten(String(value), LABEL_LENGTH)),
    ...(rows.length < known.length ? ['(others)'] : []),
  ];
  return {
    at: (value) => (rows.includes(value) ? rows.indexOf(value) : rows.length),
    scale: {
      domain: [labels.length - 0.5, -0.5],
      labelArrow: false,
      ticks: labels.map((_, i) => i),
      tickFormat: (i: number) => labels[i],
    },
    rows: labels.length,
  };
}

const marginFor = (rows: number): number => (rows > 0 ? 140 : 64);

function overTime(
  title: string,
  { told, stretches, length, recentChanges }: Timeline,
  heights: readonly number[],
  y: Plot.ScaleOptions,
  rows: number,
): Markup {
  const inserts: Markup[] = [];
  const middleOf = (i: number): number => i * length + (stretches[i].count + 1) / 2;
  const scatter = slot(
    inserts,
    (scales) =>
      markup`${dots(
        heights.map((height, i) => [scales.x?.(middleOf(i)), scales.y?.(height)]),
        DATA,
        4,
        0.7,
      )}`,
  );
  return drawPlot(
    title,
    {
      height: rows > 0 ? 90 + 22 * Math.max(rows, 3) : 240,
      marginLeft: marginFor(rows),
      marginRight: 28,
      x: { domain: [0, told + 1], label: 'values told', tickFormat, ticks: Math.min(told + 1, 5) },
      y: { grid: true, ...y },
      marks: [
        Plot.ruleX(
          recentChanges.map((change) => change.told),
          { stroke: CHANGE, strokeDasharray: '4 3' },
        ),
        scatter,
      ],
    },
    recentChanges.length > 0 ? [{ label: 'change found', stroke: CHANGE, strokeDasharray: '4 3' }] : [],
    inserts,
  );
}

export function valuesFigure(timeline: Timeline): Markup {
  const means = timeline.stretches.map(({ mean }) => mean);
  const [least, most] = [Math.min(...means), Math.max(...means)];
  const y: Plot.ScaleOptions = { domain: [least, most], label: 'value', tickFormat, ticks: 5, inset: 6 };
  // A few very poor tries would flatten all the rest.
  const isLog = least > 0 && most > 30 * least && most < 1e6 * least;
  const decades = Array.from({ length: 8 }, (_, i) => 10 ** (Math.floor(Math.log10(least)) + i));
  const ticks = decades.flatMap((decade) => [decade, 3 * decade]).filter((tick) => tick >= least && tick <= most);
  return overTime('Values over time', timeline, means, isLog ? { ...y, type: 'log', ticks } : y, 0);
}

export function choicesFigure(timeline: Timeline, [name, setting]: Entries[number], axis: number): Markup {
  const values = timeline.stretches.map((stretch) => stretch.values[axis]);
  const { at, scale, rows } = axisOf(setting, values);
  return overTime(
    `Choices of ${name} over time`,
    timeline,
    values.map(at),
    { ...scale, label: shorten(name, 40) },
    rows,
  );
}

export function effectFigure([name, setting]: Entries[number], points: Effect['points'], best: Value): Markup {
  const isCurve =
    'min' in setting ||
    (setting.ordered &&
      setting.values.length > MOST_ROWS &&
      setting.values.every((value) => typeof value === 'number'));
  const shown = isCurve
    ? points
    : points.toSorted((a, b) => Number(b.value === best) - Number(a.value === best)).slice(0, MOST_ROWS);
  const { at, scale, rows } = axisOf(
    setting,
    shown.map(({ value }) => value),
  );
  const data = shown.map((point) => ({ ...point, at: at(point.value) }));
  const top = data.filter(({ value }) => value === best);
  // An untried value's interval can dwarf all the means, and is cut at the frame.
  const [least, most] = [Math.min, Math.max].map((pick) =>
    pick(...data.map(({ mean }) => mean), ...top.flatMap(({ low, high }) => [low, high])),
  );
  const room = (most - least) / 2;
  const domain = [
    Math.max(Math.min(...data.map(({ low }) => low)), least - room),
    Math.min(Math.max(...data.map(({ high }) => high)), most + room),
  ];
  const cut = data.map((point) => ({
    ...point,
    low: Math.max(point.low, domain[0]),
    high: Math.min(point.high, domain[1]),
  }));
  const mean = { domain, label: 'expected value', tickFormat, ticks: 5, grid: true };
  const own = { ...scale, label: shorten(name, 40) };
  const frame = { marginLeft: marginFor(rows), marginRight: 28 };
  const layout = isCurve
    ? {
        height: 240,
        x: own,
        y: mean,
        marks: [
          Plot.areaY(cut, { x: 'at', y1: 'low', y2: 'high', fill: DATA, fillOpacity: 0.18 }),
          Plot.line(cut, { x: 'at', y: 'mean', stroke: DATA, strokeWidth: 2 }),
          Plot.dot(top, { x: 'at', y: 'mean', fill: CHANGE, r: 5 }),
        ],
      }
    : {
        height: 90 + 22 * Math.max(rows, 3),
        x: mean,
        y: own,
        marks: [
          Plot.ruleY(cut, { y: 'at', x1: 'low', x2: 'high', stroke: DATA, strokeWidth: 8, strokeOpacity: 0.25 }),
          Plot.dot(cut, { y: 'at', x: 'mean', fill: DATA, r: 4 }),
          Plot.dot(top, { y: 'at', x: 'mean', fill: CHANGE, r: 5 }),
        ],
      };
  return drawPlot(`The effect of ${name}`, { ...frame, ...layout });
}
