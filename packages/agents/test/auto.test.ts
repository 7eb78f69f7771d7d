import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { auto, makeAgent, restoreAgent } from '#agents';
import { box, createRandom, grid, independentArms, independentKernel, meanOf, medianOf } from '#core';
import { functionEnvironment, gpEnvironment, makeEnv, rescale } from '#envs';
import { alarmsOf, play, regretOf } from './play.js';

const LINE = grid({ low: [0], high: [1], points: 101 });
const hill =
  (peak) =>
  ([x]) =>
    Math.exp(-(((x - peak) / 0.25) ** 2));
const world = (functions, options) => functionEnvironment({ space: LINE, functions, horizon: 400, ...options });
const withRewards = (env, alter, random = createRandom(9), clock = { t: 0 }) => ({
  ...env,
  step(action) {
    const result = env.step(action);
    return { ...result, reward: alter(result.reward, ++clock.t, random) };
  },
});
const SEEDS = [1, 2, 3, 4, 5, 6];
const meanRegret = (create, agent = auto) => meanOf(SEEDS.map((seed) => regretOf(play(create(), agent(), seed))));

it("beats the paper's oracle while told nothing", () => {
  const blind = () => ({ ...makeEnv('paper-v0'), prior: undefined });
  expect(meanRegret(blind)).toBeLessThan(
    0.75 *
      meanRegret(
        () => makeEnv('paper-v0'),
        () => makeAgent('gp-ucb-oracle'),
      ),
  );
});

it('ignores a prior, and the units of rewards and axes', () => {
  const functions = [hill(0.2), hill(0.8)];
  const plain = play(world(functions), auto(), 1);
  expect(play({ ...world(functions), prior: makeEnv('scaled-v0').prior }, auto(), 1)).toEqual(plain);
  const stretched = world(
    functions.map(
      (f) =>
        ([x]) =>
          f([(x + 300) / 1000]),
    ),
    { space: grid({ low: [-300], high: [700], points: 101 }) },
  );
  // The units may decide the link, so the runs agree only in the mean.
  const [own, other] = [world(functions), rescale(stretched, { scale: 1e-4, offset: 50 })].map((env) =>
    Array.from({ length: 12 }, (_, seed) => play(env, auto(), seed)),
  );
  expect(medianOf(other.map(regretOf)) / 1e-4 / medianOf(own.map(regretOf))).toBeCloseTo(1, 0.4);
  expect(medianOf(other.flatMap(alarmsOf))).toBeCloseTo(medianOf(own.flatMap(alarmsOf)), -0.7);
});

it('reports a change within a few steps, and no outlier', () => {
  const create = () => withRewards(world([hill(0.2), hill(0.8)]), (reward, t) => reward + (t % 70 === 0 ? -1 : 0));
  const alarms = SEEDS.map((seed) => alarmsOf(play(create(), auto(), seed)));
  expect(alarms.map((times) => times.map((t) => t > 200))).toEqual(SEEDS.map(() => [true]));
  expect(medianOf(alarms.flat())).toBeLessThan(208);
});

it('finds a new peak while the old one stands', () => {
  const steps = play(world([hill(0.2), (x) => hill(0.2)(x) + 2 * hill(0.9)(x)], { horizon: 4000 }), auto(), 1);
  expect(steps.at(-1).action[0]).toBeGreaterThan(0.75);
});

it('follows a drift', { tags: 'slow' }, () => {
  const drift = () => makeEnv('drift-v0', { points: 100, drift: 0.01, horizon: 600 });
  expect(meanRegret(drift)).toBeLessThan(0.8 * meanRegret(drift, () => makeAgent('gp-ucb', { beta: 4 })));
});

it('settles on a good arm among more than it can model', { tags: 'slow' }, () => {
  const env = gpEnvironment({ space: independentArms(400), kernel: independentKernel(), horizon: 900, segments: 1 });
  const last = SEEDS.flatMap((seed) => play(env, auto(), seed).slice(-100));
  expect(meanOf(last.map(({ meanReward }) => meanReward))).toBeGreaterThan(1.5);
});

it.each([
  ['outliers', 'outliers-v0'],
  ['drift', 'drift-v0'],
  ['exploration', 'hidden-v0'],
])('does worse without %s on %s', { tags: 'slow' }, (without, id) => {
  const create = () => makeEnv(id, { points: 100 });
  expect(meanRegret(create, () => auto({ without }))).toBeGreaterThan(meanRegret(create));
});

it('opens a stored agent that left out a part by the name patrol, which is no option', () => {
  const stored = JSON.parse(readFileSync(new URL('samples/snapshot-v3-patrol.json', import.meta.url), 'utf8'));
  expect(restoreAgent(restoreAgent(stored).snapshot()).best()).toEqual([2]);
  expect(() => auto({ without: 'patrol' })).toThrow('without must be one of');
});

describe('odd rewards', () => {
  const late = (steps) => regretOf(steps.slice(-100)) / 100;

  it('constant', () => {
    const agent = auto();
    expect(alarmsOf(play(world([() => 7], { noise: 0, horizon: 3000 }), agent, 1))).toEqual([]);
    expect(agent.snapshot().state.length).toBeLessThan(200_000);
  });

  it.each([LINE, box({ low: [0], high: [1] })])('noiseless, on a $kind', (space) => {
    const runs = SEEDS.map((seed) => play(world([hill(0.3), hill(0.7)], { noise: 0, space }), auto(), seed));
    expect(meanOf(runs.map(late))).toBeLessThan(0.02);
    expect(medianOf(runs.map((steps) => alarmsOf(steps).length))).toBe(1);
  });

  it.each([
    [LINE, (x) => 0.1 + 0.7 * hill(0.7)(x), 0.1],
    [LINE, (x) => 0.01 + 0.15 * hill(0.7)(x), 0.05],
    [independentArms(2), ([arm]) => 0.3 + 0.4 * arm, 0.08],
  ])('0 or 1 (%#)', (space, chance, most) => {
    const lates = [1, 2, 3, 4].map((seed) =>
      late(
        play(
          withRewards(
            world([chance], { space, noise: 0, horizon: 1000 }),
            (p, _, random) => Number(random() < p),
            createRandom(seed),
          ),
          auto(),
          seed,
        ),
      ),
    );
    expect(meanOf(lates)).toBeLessThan(most);
  });

  it.each([1, 2, 4, 5, 15, 150])('one of 1e12, at step %i', (when) => {
    const steps = play(
      withRewards(world([hill(0.3), hill(0.7)]), (reward, t) => (t === when ? 1e12 : reward)),
      auto(),
      1,
    );
    expect(regretOf(steps)).toBeLessThan(30);
  });

  it('a lasting jump of a million', () => {
    const runs = SEEDS.map((seed) => play(world([hill(0.3), (x) => 1e6 + hill(0.7)(x)]), auto(), seed));
    expect(meanOf(runs.map(late))).toBeLessThan(0.05);
    // A run that never saw the new peak's place before cannot tell that more than the level has moved.
    expect(medianOf(runs.map((steps) => alarmsOf(steps).length))).toBe(1);
  });

  it('a narrow peak far above flat noise', () => {
    expect(late(play(world([([x]) => (x > 0.97 ? 100 : 0)]), auto(), 1))).toBeLessThan(10);
  });

  it('two arms that swap', () => {
    expect(
      regretOf(play(world([([arm]) => arm, ([arm]) => 1 - arm], { space: independentArms(2), noise: 0.3 }), auto(), 1)),
    ).toBeLessThan(20);
  });
});

it('is not thrown by noise that crosses 0 at poor arms', () => {
  const random = createRandom(1);
  const wrong = Array.from({ length: 500 }, (_, seed) => {
    const agent = auto();
    agent.reset({ space: independentArms(4), seed });
    for (let t = 0; t < 40; t++) {
      const action = agent.act();
      agent.observe(action, Number(action[0] === 0) + 0.1 * random.normal());
    }
    return agent;
  }).filter((agent) => agent.best()[0] !== 0 || agent.predict([0]).variance > 1);
  expect(wrong.length).toBe(0);
});
