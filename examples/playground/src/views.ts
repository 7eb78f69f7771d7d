import type { Prior } from 'driftgym/core';
import { alarmsIn } from './alarms.js';
import { Chart } from './chart.js';
import type { Lane } from './lane.js';
import { SHOP_RANGE } from './worlds.js';

export const COLOURS: readonly string[] = ['#0072b2', '#d55e00', '#009e73', '#a3478a'];
const CURVE_POINTS = 90;
const REGRET_POINTS = 1200;
const RECENT = 60;
const ALARM_GLOW = 25;

export function createKey({ label }: Lane, index: number): HTMLElement {
  const entry = document.createElement('span');
  entry.innerHTML = `<i style="border-top: 3px solid ${COLOURS[index]}"></i>`;
  entry.append(label);
  return entry;
}

export function createPanel({ label }: Lane, index: number): HTMLElement {
  const panel = document.createElement('section');
  panel.innerHTML = '<h2></h2><p></p><svg role="img" aria-label="The true reward, the belief and the samples"></svg>';
  panel.style.setProperty('--colour', COLOURS[index]);
  panel.children[0].textContent = panel.dataset.agent = label;
  return panel;
}

/** The rewards to show: the prior's usual reach, or without one the true means with a margin. */
function rangeOf(prior: Prior | undefined, means: readonly number[]): [number, number] {
  const [low, high] = [Math.min(...means), Math.max(...means)];
  if (!prior) return [low - 0.4 * (high - low || 1), high + 0.4 * (high - low || 1)];
  const [level, reach] = [prior.mean ?? 0, 3 * Math.sqrt(prior.kernel.variance)];
  return [level - reach, Math.max(level + reach, high + reach / 6)];
}

export function drawPanel(
  panel: HTMLElement,
  { env, agent, truth, byKind, steps, regrets }: Lane,
  index: number,
): void {
  const { space } = env;
  // Listed arms stand side by side, each as a level step.
  const margin = space.kind === 'finite' ? 0.5 : 0;
  const [low, high] = [space.low[0] - margin, space.high[0] + margin];
  const cut = Array.from({ length: CURVE_POINTS }, (_, i) => {
    const x = low + ((high - low) * i) / (CURVE_POINTS - 1);
    const point = space.nearest(truth.bestAction.with(0, x));
    return { point, x: margin > 0 ? x : point[0] };
  });
  const range = byKind
    ? SHOP_RANGE
    : rangeOf(
        env.prior,
        cut.map(({ point }) => truth.meanAt(point)),
      );
  const chart = new Chart(panel.children[2] as SVGSVGElement, [low, high], range, [
    margin > 0 ? 'arm' : space.dimension > 1 ? 'action, first axis' : 'action',
    'reward',
  ]);
  const beliefs = cut.map(({ x, point }) => ({ x, ...(agent.predict?.(point) ?? { mean: 0, variance: Infinity }) }));
  if (beliefs.some(({ variance }) => variance < Infinity)) {
    const edge = (sign: number): [number, number][] =>
      beliefs.map(({ x, mean, variance }) => [x, mean + 2 * sign * Math.sqrt(variance)]);
    chart.area([...edge(1), ...edge(-1).reverse()], COLOURS[index]);
    chart.line(
      beliefs.filter(({ variance }) => variance < Infinity).map(({ x, mean }) => [x, mean]),
      COLOURS[index],
      2,
    );
  }
  for (const [isSolid, { meanAt }] of byKind ?? [[true, truth] as const])
    chart.line(
      cut.map(({ x, point }) => [x, meanAt(point)]),
      '#111',
      2,
      isSolid ? 'none' : '6 4',
    );
  const samples = steps.slice(-RECENT).map(({ action, reward }): [number, number] => [action[0], reward]);
  chart.samples(samples, COLOURS[index], 6, 0.55);
  chart.samples(samples.slice(-1), COLOURS[index], 12, 1);
  chart.show();

  const alarms = steps.filter(({ changeDetected }) => changeDetected).map(({ t }) => t);
  const last = alarms.at(-1);
  const regret = regrets.at(-1) ?? 0;
  const { noticed, false: wrong } = alarmsIn(steps);
  const count = (number: number, what: string): string => `${number} ${what}${number === 1 ? '' : 's'}`;
  // An agent may have no detector, so the counts start with its first alarm.
  const counts =
    alarms.length === 0
      ? []
      : [
          `noticed ${noticed.length} of ${count(steps.at(-1)?.segment ?? 0, 'change')}`,
          count(wrong.length, 'false alarm'),
        ];
  panel.children[1].textContent = [
    `regret ${regret < 10 ? Number(regret.toPrecision(2)) : regret.toFixed(1)}`,
    ...counts,
  ].join(' · ');
  panel.style.background = last !== undefined && steps.length - last < ALARM_GLOW ? '#fff3cd' : '';
  Object.assign(panel.dataset, { regret, alarms: alarms.join() });
}

export function drawRegret(svg: SVGSVGElement, lanes: readonly Lane[]): void {
  const [{ env, steps }] = lanes;
  const top = 1.1 * Math.max(...lanes.map(({ regrets }) => regrets.at(-1) ?? 0)) || 1;
  const chart = new Chart(svg, [0, env.horizon], [0, top], ['step', 'regret']);
  for (const { t, segment } of steps)
    if (segment !== (steps[t - 2]?.segment ?? 0))
      chart.line(
        [
          [t, 0],
          [t, top],
        ],
        '#777',
        1.5,
        '4 4',
      );
  const stride = Math.ceil(env.horizon / REGRET_POINTS);
  lanes.forEach(({ regrets, steps: own }, index) => {
    chart.line(
      regrets.flatMap((regret, i) => (i % stride === 0 || i === regrets.length - 1 ? [[i + 1, regret] as const] : [])),
      COLOURS[index],
      2.5,
    );
    const { noticed, false: wrong } = alarmsIn(own);
    const placesOf = (alarms: readonly number[]): [number, number][] => alarms.map((t) => [t, regrets[t - 1]]);
    chart.pointers(placesOf(noticed), COLOURS[index]);
    chart.pointers(placesOf(wrong), COLOURS[index], '#fff');
  });
  chart.show();
}

/** The last change, and who has reported one since. */
export function describeLastChange(lanes: readonly Lane[]): string {
  const [{ steps }] = lanes;
  const change = steps.find(({ segment }) => segment > 0 && segment === steps.at(-1)?.segment)?.t;
  if (change === undefined) return 'No change-point so far.';
  const reports = lanes.flatMap(({ label, steps: own }) => {
    const alarm = own.find(({ t, changeDetected }) => changeDetected && t >= change);
    return alarm ? [`${label} noticed at step ${alarm.t}`] : [];
  });
  return `The world changed at step ${change}: ${reports.join(', ') || 'no agent has reported it'}.`;
}
