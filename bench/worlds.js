// Worlds that only the benchmarks use.
import { createRandom } from 'driftgym/core';
import { Layout, entriesOf } from '#tuner';

const [DAY, DAYS] = [86_400_000, 10];

/** Ten days of a world whose rewards all swing with the day, and all double or halve for a day now and then. */
export function underDailyLevel(env) {
  let t, random, factors;
  const day = () => (DAYS * t) / env.horizon;
  return {
    space: env.space,
    horizon: env.horizon,
    reset({ seed }) {
      env.reset({ seed });
      [t, random] = [0, createRandom(seed, 'level')];
      factors = Array.from({ length: DAYS }, () => (random() < 0.2 ? 2 ** Math.sign(random() - 0.5) : 1));
    },
    situation: () => ({ time: DAY * day() }),
    step(action) {
      const level = (factors[Math.floor(day())] * (1 + 0.6 * Math.sin(2 * Math.PI * day()))) / 3.2;
      const { reward, done, truth } = env.step(action);
      t++;
      return {
        // A click stays 0 or 1, and is thinned.
        reward: reward === 1 ? Number(random() < level) : level * reward,
        done,
        truth: { ...truth, meanReward: level * truth.meanReward, bestReward: level * truth.bestReward },
      };
    },
  };
}

/** A tuner's table of 1,152 settings of a program, which is moved to another machine every 300 runs. */
export function runTimes() {
  const sizes = [8, 6, 6, 2, 2];
  const settings = Object.fromEntries(sizes.map((size, axis) => [`s${axis}`, { min: 0, max: size - 1, step: 1 }]));
  const [stay, horizon] = [300, 900];
  let t, random, best, slopes;
  return {
    space: new Layout(entriesOf('runTimes', settings), undefined).space,
    horizon,
    reset({ seed }) {
      [t, random] = [0, createRandom(seed, 'machines')];
      best = sizes.map((size) => random.integer(size));
    },
    step(action) {
      if (t % stay === 0) {
        best = best.map((value, axis) => (random() < 0.5 ? random.integer(sizes[axis]) : value));
        slopes = sizes.map(() => 0.1 + 0.5 * random());
      }
      const time = Math.exp(action.reduce((sum, value, axis) => sum + slopes[axis] * Math.abs(value - best[axis]), 0));
      const truth = { meanReward: -time, bestReward: -1, segment: Math.floor(t / stay) };
      return { reward: -time * (1 + 0.02 * random.normal()), done: ++t === horizon, truth };
    },
  };
}
