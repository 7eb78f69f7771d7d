import { describe, expect, it } from 'vitest';
import { createRandom, finite, fitGp, grid, independentArms, independentKernel, matern, meanOf, spread } from '#core';
import { gpEnvironment, makeEnv } from '#envs';
import { glrDetector, hoo, makeAgent, paperDetector, withDetector } from '#agents';
import { alarmsOf, play, regretOf } from './play.js';

const kernel = matern();
const NOISE = 0.05;
const posteriorOf = (data, noises = NOISE ** 2) =>
  fitGp({ kernel, x: data.map(({ action }) => action), y: data.map(({ reward }) => reward), noiseVariance: noises });

function driftingPosterior(past) {
  const timed = {
    variance: 1,
    covariance: (a, b) => kernel.covariance(a.slice(1), b.slice(1)) * 0.98 ** (Math.abs(a[0] - b[0]) / 2),
  };
  const fit = fitGp({
    kernel: timed,
    x: past.map(({ t, action }) => [t, ...action]),
    y: past.map(({ reward }) => reward),
    noiseVariance: NOISE ** 2,
  });
  return { predict: (point) => fit.predict([past.length + 1, ...point]) };
}

function triggeredData(past) {
  let kept = [];
  for (const step of past) {
    const { mean, variance } = posteriorOf(kept).predict(step.action);
    const bound =
      Math.sqrt(2 * Math.log((Math.PI ** 2 * (kept.length + 1) ** 2) / 0.3)) * (Math.sqrt(variance) + NOISE);
    const triggered = Math.abs(step.reward - mean) > bound;
    expect(step.changeDetected).toBe(triggered);
    kept = triggered ? [step] : [...kept, step];
  }
  return kept;
}

describe.each([
  ['paper-v0', 30],
  ['plane-v0', 5],
])('on %s each choice maximises the plain rule of', (envId, points) => {
  it.each([
    ['restart-oracle', {}, (past, now) => posteriorOf(past.filter(({ segment }) => segment === now.segment))],
    ['r-gp-ucb', { period: 11 }, (past) => posteriorOf(past.slice(past.length - (past.length % 11)))],
    ['sw-gp-ucb', { window: 9 }, (past) => posteriorOf(past.slice(-9))],
    [
      'w-gp-ucb',
      { discount: 0.8 },
      (past) =>
        posteriorOf(
          past,
          past.map((_, i) => NOISE ** 2 / 0.8 ** (past.length - 1 - i)),
        ),
    ],
    ['et-gp-ucb', {}, (past) => posteriorOf(triggeredData(past))],
    ['tv-gp-ucb', { drift: 0.02 }, driftingPosterior],
  ])('%s', (id, options, plain) => {
    const env = makeEnv(envId, { points, horizon: 48, segments: 3, lengthscale: 1 });
    const steps = play(env, makeAgent(id, options), 4);
    steps.forEach((step, t) => {
      const posterior = plain(steps.slice(0, t), step);
      const beta = id === 'tv-gp-ucb' ? 0.8 * Math.log(4 * step.t) : 4;
      const score = (point, { mean, variance } = posterior.predict(point)) => mean + Math.sqrt(beta * variance);
      expect(score(step.action)).toBeGreaterThan(Math.max(...spread(env.space, 30).map((arm) => score(arm))) - 1e-6);
    });
    if (id === 'et-gp-ucb') expect(alarmsOf(steps)).not.toEqual([]);
  });
});

it('w-gp-ucb between refits has the exact weights times one factor, between a half and 2', () => {
  const [agent, random, discount] = [makeAgent('w-gp-ucb', { discount: 0.9 }), createRandom(1), 0.9];
  agent.reset({ space: finite([[0]]), seed: 1, prior: { kernel, noise: 3 } });
  const factors = [];
  for (let [t, weight, sum] = [0, 0, 0]; t < 120; t++) {
    const reward = 1 + random.normal();
    [weight, sum] = [discount * weight + 1, discount * sum + reward];
    agent.observe([0], reward);
    const { mean, variance } = agent.predict([0]);
    factors.push((9 * (1 / variance - 1)) / weight);
    expect(mean / (1 - variance)).toBeCloseTo(sum / weight, 3);
  }
  expect([Math.min(...factors), Math.max(...factors)]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(2, 1)]);
});

it('w-gp-ucb does not overflow on a long run', () => {
  const steps = play(
    makeEnv('stationary-v0', { horizon: 4000, points: 5 }),
    makeAgent('w-gp-ucb', { discount: 0.7, beta: 1 }),
    1,
  );
  expect(regretOf(steps.slice(-1000))).toBeLessThan(1.5 * regretOf(steps.slice(0, 1000)));
});

it.each([1e-3, 1, 1e3])("et-gp-ucb does not keep resetting when its prior's scale is off by %d", (scale) => {
  const steps = play(makeEnv('paper-v0', { points: 50 }), makeAgent('et-gp-ucb', { scale, noise: scale * NOISE }), 1);
  expect(alarmsOf(steps).length).toBeLessThan(scale < 1 ? 40 : 10);
});

it('et-gp-ucb keeps hearing frequent changes, however long it runs', () => {
  const env = makeEnv('frequent-v0', { points: 50, horizon: 30_000, segments: 500 });
  // About 100 of the changes fall in the last fifth.
  expect(alarmsOf(play(env, makeAgent('et-gp-ucb'), 1)).filter((t) => t > 24_000).length).toBeGreaterThan(60);
});

it('gp-thompson plays an arm as often as it is probably the best', () => {
  const agent = makeAgent('gp-thompson');
  const arms = [[0], [0.7]];
  agent.reset({ space: finite(arms), seed: 1, prior: { kernel, noise: 0.5 } });
  agent.observe([0], 1);
  const c = kernel.covariance(...arms);
  const z = (1 - c) / 1.25 / Math.sqrt(2 - 2 * c - (1 - c) ** 2 / 1.25);
  const random = createRandom(1);
  const chance = meanOf(Array.from({ length: 20_000 }, () => Number(random.normal() < z)));
  expect(meanOf(Array.from({ length: 5000 }, () => Number(agent.act()[0] === 0)))).toBeCloseTo(chance, 1.4);
});

const armWorld = (noise) =>
  gpEnvironment({ space: independentArms(4), kernel: independentKernel(), noise, horizon: 300, segments: 3 });
const sum = (values) => values.reduce((a, b) => a + b, 0);

it('discounted-ucb follows its index', () => {
  const steps = play(armWorld(0.3), makeAgent('discounted-ucb', { discount: 0.9, width: 0.5 }), 2);
  for (let t = 4; t < steps.length; t++) {
    const weights = steps.slice(0, t).map((_, i) => 0.9 ** (t - 1 - i));
    const indices = [0, 1, 2, 3].map((arm) => {
      const own = weights.map((weight, i) => (steps[i].action[0] === arm ? weight : 0));
      return (
        sum(own.map((weight, i) => weight * steps[i].reward)) / sum(own) +
        0.5 * Math.sqrt((1.09 * Math.log(sum(weights))) / sum(own))
      );
    });
    expect(steps[t].action[0]).toBe(indices.indexOf(Math.max(...indices)));
  }
});

/** The alarms of a plain test that runs on each arm's rewards since the last alarm. */
function plainAlarms(steps, test) {
  let since = 0;
  return steps.flatMap(({ t, action }) => {
    if (
      !test(
        steps
          .slice(since, t)
          .filter((step) => step.action[0] === action[0])
          .map(({ reward }) => reward),
      )
    )
      return [];
    return [(since = t)];
  });
}

it("m-ucb restarts when an arm's halves differ", () => {
  const steps = play(armWorld(0.1), makeAgent('m-ucb', { window: 6 }), 2);
  const threshold = 0.1 * Math.sqrt(12 * Math.log(8 * 300 ** 2));
  const expected = plainAlarms(
    steps,
    (y) => y.length >= 6 && Math.abs(sum(y.slice(-3)) - sum(y.slice(-6, -3))) > threshold,
  );
  expect(expected).not.toEqual([]);
  expect(alarmsOf(steps)).toEqual(expected);
});

it("m-ucb's default window can fire on 0/1 rewards", () => {
  const alarms = alarmsOf(play(makeEnv('besson-1-v0'), makeAgent('m-ucb'), 1));
  expect(alarms.filter((t) => t > 2000 && t < 2300)).toHaveLength(1);
});

it('the GLR detector follows its rule, around any agent', () => {
  const steps = play(armWorld(0.3), withDetector(makeAgent('random'), glrDetector({ delta: 0.01 })), 2);
  const splits = (y, n = y.length) =>
    y.some(
      (_, j) =>
        j > 0 &&
        (((j * (n - j)) / n) * (meanOf(y.slice(0, j)) - meanOf(y.slice(j))) ** 2) / 0.18 >= Math.log(n ** 1.5 / 0.01),
    );
  expect(alarmsOf(steps)).not.toEqual([]);
  expect(alarmsOf(steps)).toEqual(plainAlarms(steps, splits));
});

it('a detector hands the time on to its agent', () => {
  const seen = [];
  const inner = {
    name: 'inner',
    reset() {},
    act: (now) => seen.push(now) && [0],
    observe: (...call) => void seen.push(call[2]),
  };
  const agent = withDetector(inner, glrDetector());
  agent.reset({ space: grid({ low: [0], high: [1], points: 2 }), seed: 1 });
  agent.observe(agent.act({ time: 5 }), 1);
  expect(seen).toEqual([{ time: 5 }, { time: 5 }]);
});

it('hoo descends by the greater bound', () => {
  const env = gpEnvironment({ space: grid({ low: [0], high: [7], points: 8 }), horizon: 120, segments: 1 });
  const steps = play(env, hoo({ detector: 'none' }), 1);
  const bound = (cell, depth) =>
    cell
      ? Math.min(
          meanOf(cell.rewards) +
            NOISE * Math.sqrt((2 * Math.log(120)) / cell.rewards.length) +
            (cell.size > 1 ? 4 * 0.5 ** depth : 0),
          Math.max(bound(cell.halves[0], depth + 1), bound(cell.halves[1], depth + 1)),
        )
      : Infinity;
  const root = { low: 0, size: 8, rewards: [steps[0].reward], halves: [] };
  for (const { action, reward } of steps.slice(1)) {
    const path = [root];
    for (let cell = root; cell.size > 1 && cell.rewards.length > 0; path.push(cell)) {
      const side = Number(action[0] >= cell.low + cell.size / 2);
      expect(bound(cell.halves[side], path.length)).toBeGreaterThanOrEqual(
        bound(cell.halves[1 - side], path.length) - 1e-9,
      );
      cell = cell.halves[side] ??= {
        low: cell.low + (side * cell.size) / 2,
        size: cell.size / 2,
        rewards: [],
        halves: [],
      };
    }
    for (const cell of path) cell.rewards.push(reward);
  }
});

it.each(['glr', 'paper', paperDetector()])('hoo takes a detector (%#)', (detector) => {
  const regret = (options) => sum([1, 2, 3, 4].map((seed) => regretOf(play(makeEnv('paper-v0'), hoo(options), seed))));
  expect(regret({ detector })).toBeLessThan(regret({ detector: 'none' }));
});

it.each(['paper-v0', 'cube-v0', 'drift-v0'])('best-arm-oracle has no regret on %s', (id) => {
  expect(regretOf(play(makeEnv(id, { horizon: 12 }), makeAgent('best-arm-oracle'), 1))).toBe(0);
});
