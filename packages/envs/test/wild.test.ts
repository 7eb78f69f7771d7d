import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkEnvironment, createRandom, grid, meanOf, spread } from '#core';
import { SUITES, functionEnvironment, makeEnv, wildEnvironment, wildTraits } from '#envs';

function play(env, seed, steps = env.horizon) {
  const random = createRandom(seed, 'play');
  env.reset({ seed });
  return Array.from({ length: steps }, () => env.step(env.space.sample(random)));
}

it.each(SUITES.wild)('%s passes the checker', { tags: 'slow' }, async (id) => {
  expect(await checkEnvironment(() => makeEnv(id))).toEqual({ ok: true, findings: [] });
});

it('has a suite whose seeds still draw what they drew', () => {
  const means = SUITES.wild.map((id) => meanOf(play(makeEnv(id), 0, 200).map(({ reward }) => reward)).toPrecision(6));
  expect(means.join(' ')).toMatchSnapshot();
});

it('has a suite with each value of each trait, and some long calms of a few arms', () => {
  const all = SUITES.wild.map((_, setting) => wildTraits({ setting }));
  const counts = ['space', 'shape', 'motion', 'reward', 'sign'].map(
    (trait) => new Set(all.map((one) => one[trait])).size,
  );
  expect(counts).toEqual([4, 5, 12, 7, 2]);
  expect(all.filter(({ arms, pace }) => arms <= 4 && pace >= 1200).length).toBeGreaterThan(3);
});

it('holds the contracts on random settings', () => {
  const check = (setting, seed) => {
    const traits = wildTraits({ setting, horizon: 150 });
    const env = makeEnv('wild-v0', { setting, horizon: 150 });
    const steps = play(env, seed);
    expect(play(makeEnv('wild-v0', traits), seed)).toEqual(steps);
    expect(steps.map(({ done }) => done).indexOf(true)).toBe(149);
    expect(steps.every(({ reward, truth }) => Number.isFinite(reward) && truth.meanReward <= truth.bestReward)).toBe(
      true,
    );
    // Other actions meet the same world.
    env.reset({ seed });
    for (let t = 0; t < 150; t++) {
      const { meanAt, bestAction } = env.peek();
      const { bestReward } = steps[t].truth;
      if (t % 50 === 0)
        expect(Math.max(...spread(env.space, 100).map(meanAt))).toBeLessThanOrEqual(bestReward + 1e-9 * traits.scale);
      expect(env.step(bestAction).truth).toMatchObject({ meanReward: bestReward, bestReward });
    }
  };
  fc.assert(fc.property(fc.nat(), fc.nat(), check), { seed: 1, numRuns: 60 });
});

it.each(['normal', 'heavy', 'amounts', 'coins', 'clicks', 'counts', 'sales'])(
  'has %s that scatter around their means',
  (reward) => {
    for (const sign of ['positive', 'negative']) {
      const gaps = play(makeEnv('wild-v0', { reward, sign, arms: 5, horizon: 8000 }), 1).map(
        (step) => step.reward - step.truth.meanReward,
      );
      expect(Math.abs(meanOf(gaps))).toBeLessThan(4 * Math.sqrt(meanOf(gaps.map((gap) => gap * gap)) / gaps.length));
    }
  },
);

it("follows a user's own motion, and refuses one that gives no numbers", () => {
  const options = { space: 'arms', arms: 2, reward: 'normal', sign: 'positive', level: 0, pace: 10, horizon: 20 };
  const motion = { gap: () => 1, start: () => (time) => (time < 1 ? [1, 0] : [0, 1]) };
  const env = wildEnvironment({ ...options, motion });
  env.reset({ seed: 1 });
  const bests = Array.from(
    { length: 20 },
    () => [env.space.indexOf(env.peek().bestAction), env.step(env.space.point(0))][0],
  );
  expect(bests.join('')).toBe('0'.repeat(10) + '1'.repeat(10));
  expect(() => play(wildEnvironment({ ...options, motion: { start: () => () => [NaN, 1] } }), 1)).toThrow(
    '2 finite numbers',
  );
});

it('lets f differ between seeds through draw', () => {
  const space = grid({ low: [0], high: [1], points: 1001 });
  const env = functionEnvironment({
    space,
    draw: (random) => random(),
    f: ([x], t, situation, peak) => -Math.abs(x - peak),
  });
  const [first, second, again] = [1, 2, 1].map((seed) => (env.reset({ seed }), env.peek().bestAction[0]));
  expect([first === again, first === second]).toEqual([true, false]);
});
