// The logs on which detect is both measured and tested.
import { createRandom } from 'driftgym/core';
import { makeEnv } from 'driftgym/envs';

/** `shareAt` places each row's x, as a share of the arms. */
export function simulate(seed, options, id = 'paper-v0', shareAt = (_, random) => random()) {
  const env = makeEnv(id, { horizon: 450, noise: 0.3, ...options });
  const random = createRandom(seed, 'inputs');
  env.reset({ seed });
  const x = Array.from({ length: env.horizon }, (_, row) =>
    env.space.point(Math.floor(shareAt(row, random) * env.space.size)),
  );
  return { x, y: x.map((point) => env.step(point).reward) };
}

export const findsAll = (found, rows) => rows.every((row) => found.some((change) => Math.abs(change.row - row) <= 10));

const WEEK = [0, 0.3, 0.2, 0, 0.5, -3, -4];

function lastingNoise(random, correlation) {
  let noise = random.normal();
  return () => (noise = correlation * noise + Math.sqrt(1 - correlation ** 2) * random.normal());
}

/** Each makes a function from the row to y, for a log of 300 rows in which nothing changes. */
export const CALM = {
  ...Object.fromEntries(
    [0, 0.3, 0.6, 0.9].map((value) => [`Lag-one correlation ${value}`, (random) => lastingNoise(random, value)]),
  ),
  'A straight trend, of up to 6 σ in all': (random) => {
    const rise = 6 * random();
    return (row) => (rise * row) / 300 + random.normal();
  },
  'A weekly rhythm': (random) => (row) => WEEK[row % 7] + random.normal(),
  '0/1 values at 2%': (random) => () => Number(random() < 0.02),
  'Lognormal values': (random) => () => Math.exp(random.normal()),
  'A slow wander under as much white noise': (random) => {
    const wander = lastingNoise(random, 0.9);
    return () => wander() + random.normal();
  },
};

/** The same for logs that change at row 151. */
export const CHANGING = {
  'A step of 1 σ': (random) => (row) => Number(row >= 150) + random.normal(),
  'A step of 2 σ, with a correlation of 0.6': (random) => {
    const noise = lastingNoise(random, 0.6);
    return (row) => 2 * Number(row >= 150) + noise();
  },
  'A step of 1.5 σ under a weekly rhythm': (random) => (row) =>
    WEEK[row % 7] + 1.5 * Number(row >= 150) + random.normal(),
  'A slope that turns by 0.2 σ a row': (random) => (row) => 0.1 * row + 0.2 * Math.max(row - 150, 0) + random.normal(),
  '0/1 values, from 10% to 50%': (random) => (row) => Number(random() < (row < 150 ? 0.1 : 0.5)),
};

/** With an input, y also follows a wave in it, unless its values are 0 and 1. */
export function seriesOf(make, seed, { rows = 300, hasInput = false } = {}) {
  const [valueAt, random] = [make(createRandom(seed, 'series')), createRandom(seed, 'inputs')];
  const y = Array.from({ length: rows }, (_, row) => valueAt(row));
  if (!hasInput) return { y };
  const x = y.map(() => 20 * random());
  return { x, y: y.every(Number.isInteger) ? y : y.map((value, row) => value + 2 * Math.sin(x[row] / 4)) };
}
