import { basename } from 'node:path';
import { clamp } from '#core';
import { figureMarkup, markup, page, tableMarkup, type Markup } from '#pages';
import { drawPlot, penOf, shortenApart, tickFormat } from '#pages/plot';
import type { Decisions } from './decisions/decisions.js';
import type { Courses, Evaluation } from './estimates/evaluation.js';
import type { Bracket } from './estimates/score.js';
import { evaluationInWords, evaluationTable } from './evaluation-text.js';
import * as Plot from '@observablehq/plot';

const MOST = { bars: 40, courses: 12 };
const [OWN, LOGGED] = [penOf(0), { stroke: penOf(1).stroke, strokeDasharray: '5 3' }];

/** Wide enough for the estimates and the narrow intervals. The others are cut at the frame, or they would flatten all. */
function domainOf({ policies, bounds }: Evaluation, courses?: Courses): [number, number] {
  const reach = 4 * policies.map(({ low, high }) => high - low).sort((a, b) => a - b)[Math.min(1, policies.length - 1)];
  // The first looks are mostly noise.
  const shownOf = (one: Bracket, i: number): Bracket[] =>
    courses?.brackets[i].slice(Math.floor(courses.rows.length / 10)) ?? [one];
  const means = policies
    .flatMap((one, i) => (one.verdict === 'unknown' ? [] : shownOf(one, i)))
    .map(({ mean }) => mean);
  return [Math.max(Math.min(...means) - reach / 2, bounds[0]), Math.min(Math.max(...means) + reach / 2, bounds[1])];
}

function cut({ mean, low, high }: Bracket, [least, most]: readonly number[]): Bracket {
  return { mean: clamp(mean, least, most), low: clamp(low, least, most), high: clamp(high, least, most) };
}

function estimatesFigure({ policies }: Evaluation, shown: readonly number[], domain: readonly number[]): Markup {
  const names = shortenApart(
    shown.map((index) => policies[index].policy),
    44,
  );
  const data = shown.map((index, at) => ({
    at,
    name: names[at],
    ...cut(policies[index], domain),
    isKnown: policies[index].verdict !== 'unknown',
  }));
  return drawPlot(
    "Each policy's mean reward",
    {
      height: 80 + 38 * shown.length,
      marginLeft: 20,
      x: { domain, label: 'mean reward', tickFormat, ticks: 4, grid: true },
      y: { domain: [shown.length - 0.6, -0.8], axis: null },
      marks: [
        Plot.ruleY(data, { y: 'at', stroke: '#d0d7de' }),
        Plot.ruleY(data, { y: 'at', x1: 'low', x2: 'high', stroke: OWN.stroke, strokeWidth: 8, strokeOpacity: 0.25 }),
        Plot.ruleX([policies[0].mean], LOGGED),
        // Above its bar, a name has the whole width.
        Plot.text(data, { y: 'at', text: 'name', frameAnchor: 'left', dy: -14, fill: '#1b1f23', stroke: '#fff' }),
        Plot.dot(
          data.filter(({ isKnown }) => isKnown),
          { y: 'at', x: 'mean', fill: OWN.stroke, r: 4 },
        ),
      ],
    },
    [{ label: 'logged', ...LOGGED }],
  );
}

function courseFigure(
  name: string,
  own: readonly Bracket[],
  { rows, brackets }: Courses,
  times: Float64Array | undefined,
  domain: readonly number[],
): Markup {
  const data = rows.map((row, i) => ({
    x: times?.[row] ?? row + 1,
    ...cut(own[i], domain),
    logged: cut(brackets[0][i], domain).mean,
  }));
  return drawPlot(
    `The estimate for ${name} over time`,
    {
      height: 250,
      marginBottom: times ? 58 : 42,
      x: times ? { type: 'utc', label: 'time (UTC)', ticks: 4 } : { label: 'decisions', tickFormat, ticks: 4 },
      y: { domain, label: 'mean so far', tickFormat, ticks: 4, grid: true },
      marks: [
        Plot.areaY(data, { x: 'x', y1: 'low', y2: 'high', fill: OWN.stroke, fillOpacity: 0.18 }),
        Plot.line(data, { x: 'x', y: 'logged', ...LOGGED, strokeWidth: 2 }),
        Plot.line(data, { x: 'x', y: 'mean', ...OWN, strokeWidth: 2 }),
      ],
    },
    [
      { label: name, ...OWN },
      { label: 'logged', ...LOGGED },
    ],
  );
}

export function evaluationPage(result: Evaluation, courses: Courses, { path, times }: Decisions): string {
  const { policies, notes, rows, goal } = result;
  const [domain, overAll] = [domainOf(result), domainOf(result, courses)];
  const isFixed = (index: number): number => Number(policies[index].policy.startsWith('always:'));
  const bestKnown = [...policies.keys()].sort(
    (a, b) => isFixed(a) - isFixed(b) || policies[b].effectiveSamples - policies[a].effectiveSamples,
  );
  const first = (count: number): number[] => bestKnown.slice(0, count).sort((a, b) => a - b);
  const some = (count: number): string =>
    policies.length > count ? ` Of the fixed choices, those with the most effective samples are shown.` : '';
  const overTime = first(MOST.courses + 1)
    .slice(1)
    .map((index) =>
      figureMarkup(
        courseFigure(policies[index].policy, courses.brackets[index], courses, times, overAll),
        policies[index].policy,
      ),
    );
  const caption = `Estimates and 95% intervals, cut at the frame. ${goal === 'maximize' ? 'Higher' : 'Lower'} is better. There is no dot where the log cannot tell.${some(MOST.bars)}`;
  return page(
    `Policies on ${basename(path)}`,
    markup`${evaluationInWords(result).map((line) => markup`<p>${line}</p>`)}<div class="figures">${figureMarkup(estimatesFigure(result, first(MOST.bars), domain), caption)}</div>${tableMarkup(evaluationTable(result))}<p class="note">${rows} decisions: ${notes.join('; ')}.</p><h2>Over time</h2><p>What each policy would have earned up to each moment. The intervals hold at all moments together.${some(MOST.courses + 1)}</p><div class="figures">${overTime}</div>`,
  );
}
