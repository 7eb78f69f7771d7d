import { describe, expect, it } from 'vitest';
import { box, checkEnvironment, createRandom, finite, grid, matern, meanOf, rbf, spread } from '#core';
import {
  SUITES,
  delayRewards,
  functionEnvironment,
  gpEnvironment,
  makeEnv,
  minimize,
  replayEnvironment,
  rescale,
} from '#envs';
import { chooseSampler } from '../dist/draws/choose-sampler.js';

function play(env, seed, actionAt = () => env.space.nearest(env.space.low)) {
  env.reset({ seed });
  return Array.from({ length: env.horizon }, (_, t) => env.step(actionAt(t)));
}

/** The true function on some points, at each step. */
function functions(env, seed, points) {
  env.reset({ seed });
  return Array.from({ length: env.horizon }, () => {
    const values = points.map(env.peek().meanAt);
    env.step(points[0]);
    return values;
  });
}

const line = (points) => grid({ low: [0], high: [2], points });
const plane = grid({ low: [0, 0], high: [2, 2], points: 4 });
const cosine = { variance: 1, covariance: (a, b) => Math.cos(a[0] - b[0]) };

it.each([
  ['Matérn 1/2 on a line', line(41), matern({ smoothness: 0.5 })],
  ['Matérn 3/2 on a line', line(41), matern({ smoothness: 1.5 })],
  ['Matérn 5/2 on a line', line(201), matern({ lengthscale: 0.7 })],
  ['RBF on a line', line(41), rbf()],
  ['Matérn 1.2 on a plane', plane, matern({ smoothness: 1.2, lengthscale: [0.5, 3] })],
  ['Matérn 3/2 in a box', box({ low: [0, 0], high: [2, 2] }), matern({ smoothness: 1.5, lengthscale: [1, 2] })],
  ['RBF in a box', box({ low: [0], high: [2] }), rbf()],
  ['a custom kernel in a box', box({ low: [0], high: [2] }), cosine],
])("draws have the kernel's covariance: %s", (_, space, kernel) => {
  const points = spread(space, 5);
  const samplerFor = chooseSampler('test', space, kernel);
  const random = createRandom(1);
  const draws = Array.from({ length: 4000 }, () => {
    const { draw, evaluate } = samplerFor(random);
    const coefficients = draw(random);
    return points.map((point) => (evaluate ? evaluate(coefficients, point) : coefficients[space.indexOf(point)]));
  });
  points.forEach((a, i) =>
    points.forEach((b, j) =>
      expect(Math.abs(meanOf(draws.map((f) => f[i] * f[j])) - kernel.covariance(a, b))).toBeLessThan(0.08),
    ),
  );
});

describe('the suite', () => {
  it.each(SUITES.suite)('%s passes the checker, and its seeds still draw what they drew', async (id) => {
    expect(await checkEnvironment(() => makeEnv(id, { horizon: 40 }))).toEqual({ ok: true, findings: [] });
    const { reward, truth } = play(makeEnv(id, { horizon: 40 }), 0).at(-1);
    expect([reward, truth.bestReward].map((value) => value.toPrecision(7)).join(' ')).toMatchSnapshot();
  });

  it('gives the same world and noise whatever is played', () => {
    const random = createRandom(1);
    const env = makeEnv('frequent-v0', { horizon: 100, degreesOfFreedom: 3 });
    const hidden = (steps) =>
      steps.map(({ reward, truth }) => [(reward - truth.meanReward).toFixed(10), truth.bestReward, truth.segment]);
    expect(hidden(play(env, 3, () => env.space.sample(random)))).toEqual(hidden(play(env, 3)));
  });

  it('changes at even, given or random steps', () => {
    const segments = (options, seed = 1) =>
      play(makeEnv('paper-v0', { horizon: 10, points: 3, ...options }), seed)
        .map(({ truth }) => truth.segment)
        .join('');
    expect(segments({ segments: 3 })).toBe('0000111222');
    expect(segments({ changePoints: [2, 10] })).toBe('0111111112');
    expect(segments({ segments: 10, changePoints: 'random' })).toBe('0123456789');
    expect(
      new Set(Array.from({ length: 80 }, (_, seed) => segments({ segments: 2, changePoints: 'random' }, seed))).size,
    ).toBe(9);
  });

  it.each([
    ['small-v0', { segments: 2 }, 0.1],
    ['drift-v0', { drift: 0.3 }, 0.3],
  ])('%s keeps the stated share of a function', (id, options, share) => {
    const env = makeEnv(id, { horizon: 2, points: 2, ...options });
    const steps = Array.from({ length: 2000 }, (_, seed) => functions(env, seed, [[0]]).flat());
    expect(meanOf(steps.map(([before, after]) => (after - Math.sqrt(1 - share) * before) ** 2)) / share).toBeCloseTo(
      1,
      0.7,
    );
  });

  it('lifts a far-off point to 1 above the old best in hidden-v0', () => {
    const env = makeEnv('hidden-v0', { horizon: 2, segments: 2 });
    const points = spread(env.space, 1000);
    for (let seed = 0; seed < 10; seed++) {
      const [before, after] = functions(env, seed, points);
      const lifts = after.map((value, i) => value - before[i]);
      const centre = lifts.indexOf(Math.max(...lifts));
      expect(after[centre]).toBeCloseTo(Math.max(...before) + 1, 10);
      expect(Math.abs(points[centre][0] - points[before.indexOf(Math.max(...before))][0])).toBeGreaterThanOrEqual(1.5);
    }
  });

  it('scales paper-v0 in scaled-v0', () => {
    const [plain, scaled] = ['paper-v0', 'scaled-v0'].map((id) => play(makeEnv(id, { horizon: 8 }), 2));
    plain.forEach(({ reward }, t) => expect(scaled[t].reward).toBeCloseTo(1000 * reward + 5000, 8));
  });

  it('finds a maximum in the cube that a dense search does not beat', () => {
    const env = makeEnv('cube-v0', { horizon: 1 });
    const points = spread(env.space, 10_000);
    for (let seed = 0; seed < 5; seed++) {
      env.reset({ seed });
      const { meanAt, bestAction } = env.peek();
      expect(Math.max(...points.map(meanAt))).toBeLessThanOrEqual(meanAt(bestAction));
    }
  });
});

it('takes zero noise, one arm and one step', () => {
  const [step] = play(gpEnvironment({ space: finite([[1]]), horizon: 1, noise: 0 }), 1);
  expect(step).toEqual({
    reward: step.truth.meanReward,
    done: true,
    truth: { meanReward: step.reward, bestReward: step.reward, segment: 0 },
  });
});

it('refuses bad input and stays as it was', () => {
  const env = makeEnv('paper-v0', { horizon: 2 });
  expect(() => env.step([0])).toThrow('call reset');
  const expected = play(env, 1);
  expect(() => env.step([0])).toThrow('ended at step 2');
  env.reset({ seed: 1 });
  expect(() => env.step([0.001])).toThrow('(the nearest is [0]), got [0.001]');
  expect(() => env.reset({ seed: NaN })).toThrow('seed');
  expect(env.step([0])).toEqual(expected[0]);
  expect(() => makeEnv('paper-v1')).toThrow('Did you mean "paper-v0"?');
  expect(() => makeEnv('paper-v0', { noise: NaN })).toThrow('paper-v0: noise must be a finite number ≥ 0, got NaN');
  expect(() => makeEnv('paper-v0', { horizon: 3, segments: 4 })).toThrow('at most the horizon (3), got 4');
  expect(() => makeEnv('paper-v0', { horizon: 1e12 })).toThrow('100000000');
  expect(() => makeEnv('paper-v0', { changePoints: [5, 5] })).toThrow('rising');
  expect(() =>
    replayEnvironment({
      rewards: [
        [1, 2],
        [3, NaN],
      ],
    }),
  ).toThrow('rewards[1][1]');
  expect(() => play(functionEnvironment({ space: line(3), functions: [([x]) => 1 / x] }), 1)).toThrow(
    'functions[0]([0]) must be a finite number',
  );
});

it('changes on demand', () => {
  const env = makeEnv('stationary-v0');
  env.reset({ seed: 1 });
  const before = env.step([0]).truth;
  env.changeNow();
  const after = env.step([0]).truth;
  expect([after.segment, after.bestReward === before.bestReward]).toEqual([1, false]);
});

describe('own functions, tables and wrappers', () => {
  const hills = () =>
    functionEnvironment({
      space: box({ low: [0], high: [1] }),
      functions: [([x]) => 1 - (x - 0.3) ** 2, ([x]) => 2 * x],
      horizon: 4,
      noise: 0,
    });
  const table = () =>
    replayEnvironment({
      rewards: [
        [1, 5],
        [4, 2],
        [0, 3],
      ],
    });
  const regrets = (env) => play(env, 1).map(({ truth }) => Number((truth.bestReward - truth.meanReward).toFixed(9)));

  it('measures regret against the true best', () => {
    expect(regrets(hills())).toEqual([0.09, 0.09, 2, 2]);
    expect(regrets(table())).toEqual([4, 0, 3]);
    expect(regrets(minimize(hills()))).toEqual([0.4, 0.4, 0, 0]);
    expect(regrets(minimize(table()))).toEqual([0, 2, 0]);
    expect(regrets(rescale(table(), { scale: 10, offset: -3 }))).toEqual([40, 0, 30]);
  });

  it('converts the prior', () => {
    const { kernel, noise, mean } = minimize(rescale(makeEnv('paper-v0'), { scale: 10, offset: 3 })).prior;
    expect([kernel.variance, noise, mean]).toEqual([100, 0.5, -3]);
  });

  it('delivers each reward late, with its own action', () => {
    const steps = play(rescale(delayRewards(table(), { steps: 1 }), { scale: 2 }), 1, (t) => [t % 2]);
    expect(steps.map(({ feedback }) => feedback)).toEqual([
      [],
      [{ action: [0], reward: 2 }],
      [{ action: [1], reward: 4 }],
    ]);
  });

  it.each([hills, table, () => minimize(hills()), () => delayRewards(rescale(table(), { scale: 2 }), { steps: 2 })])(
    'passes the checker (%#)',
    async (factory) => {
      expect((await checkEnvironment(factory)).findings).toEqual([]);
    },
  );
});

it.each(['paper-v0', 'clicks-v0'])('%s:delay=2 shows each reward two steps late', (id) => {
  const [plain, late] = [{}, { delay: 2 }].map((options) => {
    const env = makeEnv(id, options);
    env.reset({ seed: 1 });
    return [0, 1, 2, 3].map((arm) => env.step(env.space.point(arm)));
  });
  expect(late.map(({ feedback }) => feedback.map(({ reward }) => reward))).toEqual([
    [],
    [],
    [plain[0].reward],
    [plain[1].reward],
  ]);
  expect(() => makeEnv(id, { dealy: 2 })).toThrow('Did you mean "delay"?');
});
