import { expect, it } from 'vitest';
import { makeEnv } from '#envs';

function truths(id, options, forcedAt = -1, env = makeEnv(id, { horizon: 12, segments: 2, ...options })) {
  env.reset({ seed: 5 });
  return Array.from({ length: env.horizon }, (_, t) => {
    if (t === forcedAt) env.changeNow();
    return env.step(env.space.low).truth;
  });
}

/** Pushes every recording out of the cache. */
function forgetAll() {
  for (const seed of [101, 102, 103, 104]) makeEnv('drift-v0', { points: 3 }).reset({ seed });
}

it.each(['drift-v0', 'cube-v0'])('draws %s the same, whatever was played on its seed before', (id) => {
  const cases = [[{}], [{}, 3], [{ lengthscale: 2 }], [{ mean: 1 }], [{}, 8], [{}]];
  const alone = cases.map(([options, forcedAt]) => (forgetAll(), truths(id, options, forcedAt)));
  forgetAll();
  for (const i of [1, 0, 4, 5, 2, 0, 3, 1]) expect(truths(id, ...cases[i])).toEqual(alone[i]);
  expect(new Set(alone.map((one) => JSON.stringify(one))).size).toBe(5);
});
