import { describe, expect, it } from 'vitest';
import { box, createRandom, grid, independentArms, meanOf } from '#core';
import { functionEnvironment, makeEnv } from '#envs';
import { auto, makeAgent } from '#agents';
import { alarmsOf, play, regretOf } from './play.js';

const LINE = grid({ low: [0], high: [1], points: 101 });
const SPACES = [LINE, box({ low: [0], high: [1] })];
const SEEDS = [1, 2, 3, 4];
/** One run that settles on the wrong point weighs much in a long calm. */
const MANY_SEEDS = Array.from({ length: 12 }, (_, i) => i + 1);
const hill = (peak, x) => Math.exp(-(((x - peak) / 0.25) ** 2));

function started(space, seed = 1) {
  const agent = auto();
  agent.reset({ space, seed });
  return agent;
}

/** Plays a rule, whose reward may be undefined for one that never comes. */
function serve(space, seed, steps, rewardOf) {
  const [agent, random] = [started(space, seed), createRandom(seed, 'service')];
  const played = [];
  let alarms = 0;
  for (let t = 0; t < steps; t++) {
    const action = agent.act();
    const reward = rewardOf(action[0], random, t);
    played.push(action[0]);
    if (reward !== undefined) alarms += agent.observe(action, reward).changeDetected;
  }
  return { agent, played, alarms };
}

describe.each(SPACES)('on a $kind', (space) => {
  it.each([
    ['rises towards them', (x) => x],
    ['peaks elsewhere', (x) => hill(0.3, x)],
  ])('leaves settings whose rewards never come, when the reward %s', (_, mean) => {
    for (const seed of SEEDS) {
      const { agent, played } = serve(space, seed, 600, (x, random) =>
        x > 0.7 ? undefined : mean(x) + 0.05 * random.normal(),
      );
      expect(played.filter((x) => x > 0.7).length).toBeLessThanOrEqual(90);
      expect(mean(agent.best()[0])).toBeGreaterThan(0.6);
      expect(agent.best()[0]).toBeLessThanOrEqual(0.7);
    }
  });

  it.each([5, 40])('does not punish the best settings for rewards that come %i steps late', (delay) => {
    for (const seed of SEEDS) {
      const [agent, random, due] = [started(space, seed), createRandom(seed), []];
      let late = 0;
      for (let t = 0; t < 800; t++) {
        const action = agent.act();
        (due[t + (action[0] > 0.6 ? delay : 0)] ??= []).push(action);
        for (const one of due[t] ?? []) agent.observe(one, hill(0.85, one[0]) + 0.05 * random.normal());
        if (t >= 400 && action[0] > 0.7) late++;
      }
      expect(late).toBeGreaterThan(350);
    }
  });

  it('finds the peak beside a penalty of −1e6', () => {
    for (const seed of SEEDS) {
      const { agent, played } = serve(space, seed, 600, (x, random) =>
        x > 0.7 ? -1e6 : hill(0.6, x) + 0.05 * random.normal(),
      );
      expect(Math.abs(agent.best()[0] - 0.6)).toBeLessThan(0.05);
      expect(played.filter((x) => x > 0.7).length).toBeLessThan(20);
    }
  });

  it.each([1, -1])('learns from old data sorted by x (%i) as from shuffled data', (direction) => {
    const random = createRandom(1);
    const rows = Array.from({ length: 400 }, () => space.sample(random)).map(([x]) => [
      x,
      hill(0.3, x) + 0.6 * hill(0.85, x) + 0.1 * random.normal(),
    ]);
    const [shuffled, sorted] = [rows, rows.toSorted(([a], [b]) => direction * (a - b))].map((data) => {
      const agent = started(space);
      for (const [x, reward] of data) agent.observe([x], reward);
      return agent.best()[0];
    });
    expect(Math.abs(sorted - shuffled)).toBeLessThan(0.03);
  });

  it.each([
    ['a peak glides', (x, random, t) => hill(0.2 + (0.6 * t) / 2000, x) + 0.05 * random.normal()],
    ['the noise grows along the axis', (x, random) => hill(0.6, x) + (0.02 + 0.5 * x * x) * random.normal()],
  ])('raises at most one alarm when %s', { tags: 'slow' }, (_, rewardOf) => {
    expect(Math.max(...SEEDS.map((seed) => serve(space, seed, 2000, rewardOf).alarms))).toBeLessThanOrEqual(1);
  });

  it('raises about one alarm a run at most when the noise is least at the peak', { tags: 'slow' }, () => {
    const rewardOf = (x, random) => hill(0.6, x) + (0.02 + Math.abs(x - 0.6)) * random.normal();
    expect(meanOf(MANY_SEEDS.map((seed) => serve(space, seed, 2000, rewardOf).alarms))).toBeLessThan(1.5);
  });

  it('takes its action back through a 32-bit float', () => {
    const [exact, rounded] = [(x) => x, Math.fround].map((through) => {
      const agent = started(space);
      return Array.from({ length: 60 }, () => {
        const [x] = agent.act();
        agent.observe([through(x)], hill(0.4, x));
        return x;
      });
    });
    expect(rounded).toEqual(exact);
  });
});

it('knows the best of three arms that were seen once each', () => {
  const agent = started(independentArms(3));
  [0, 5, 9].forEach((reward, arm) => agent.observe([arm], reward));
  expect(agent.best()).toEqual([2]);
});

it('predicts a constant reward', () => {
  expect(serve(LINE, 1, 200, () => 7).agent.predict([0.5]).mean).toBe(7);
});

it.each(['clicks-v0', 'prices-v0', 'baskets-v0', 'latency-v0', 'faint-v0'])(
  'beats Thompson sampling on %s, with few false alarms',
  { tags: 'slow' },
  (id) => {
    const [own, rival] = [auto, () => makeAgent('thompson', { discount: 0.9995 })].map((create) =>
      SEEDS.map((seed) => play(makeEnv(id), create(), seed)),
    );
    expect(meanOf(own.map(regretOf))).toBeLessThan(meanOf(rival.map(regretOf)));
    expect(meanOf(own.map((steps) => alarmsOf(steps).length))).toBeLessThanOrEqual(2.5);
  },
);

it('settles on the best arm at a click rate of 2%', { tags: 'slow' }, () => {
  const env = functionEnvironment({
    space: independentArms(4),
    functions: [([arm]) => (arm === 2 ? 0.035 : 0.02)],
    reward: 'bernoulli',
    horizon: 20_000,
  });
  expect(meanOf(MANY_SEEDS.map((seed) => regretOf(play(env, auto(), seed).slice(10_000))))).toBeLessThan(30);
});

it('takes no early run of zeros for a change, among rare sales of any size', { tags: 'slow' }, () => {
  const sale = (_, random) => (random() < 0.05 ? 40 * Math.exp(random.normal()) : 0);
  const alarms = Array.from({ length: 48 }, (_, seed) => serve(independentArms(4), seed, 800, sale).alarms);
  expect(meanOf(alarms)).toBeLessThan(0.1);
});

it('pays less for a function that returns than for a new one', { tags: 'slow' }, () => {
  const regret = (regimes) =>
    meanOf(SEEDS.map((seed) => regretOf(play(makeEnv('regimes-v0', { regimes }), auto(), seed))));
  expect(regret(3)).toBeLessThan(0.6 * regret(100));
});

it('keeps learning while nothing changes', { tags: 'slow' }, () => {
  const runs = MANY_SEEDS.map((seed) =>
    play(makeEnv('faint-v0', { noise: 2, segments: 1, horizon: 30_000 }), auto(), seed),
  );
  const regretFrom = (start) => meanOf(runs.map((steps) => regretOf(steps.slice(start, start + 3000))));
  expect(regretFrom(27_000)).toBeLessThan(0.3 * regretFrom(0));
});

describe('when the higher mean comes from rare large rewards', () => {
  const reward = (mean, random, [arm]) => (arm === 0 ? mean + 0.1 * random.normal() : (random() < 0.1) * 10 * mean);

  it('names and plays that arm, once it has seen both', () => {
    const shares = SEEDS.map((seed) => {
      const [agent, random] = [started(independentArms(2), seed), createRandom(seed)];
      const play = (action) => agent.observe(action, reward(1 + action[0], random, action)) && action[0];
      for (let t = 0; t < 1600; t++) play([t % 2]);
      expect(agent.best()).toEqual([1]);
      return meanOf(Array.from({ length: 1000 }, () => play(agent.act())));
    });
    expect(meanOf(shares)).toBeGreaterThan(0.8);
  });
});

it('takes rare large losses for part of the mean, and not for drift', { tags: 'slow' }, () => {
  const [gains, risks] = [
    [1.5, 1.2, 1],
    [0.018, 0.008, 0.001],
  ];
  const rewardOf = (arm, random) => gains[arm] + 0.2 * random.normal() - 60 * (random() < risks[arm]);
  const played = MANY_SEEDS.flatMap((seed) => serve(independentArms(3), seed, 4000, rewardOf).played.slice(2000));
  // The first arm pays the most between its losses, and has the least mean.
  expect(meanOf(played.map((arm) => Number(arm === 0)))).toBeLessThan(0.25);
});

it('finds two axes that matter among twenty', { tags: 'slow' }, () => {
  const steps = play(makeEnv('branin-20-v0'), auto(), 1);
  expect(regretOf(steps.slice(-50)) / 50).toBeLessThan(1);
});

it('comes to try any of a long list of arms', { tags: 'slow' }, () => {
  const env = functionEnvironment({
    space: independentArms(300),
    functions: [([arm]) => (arm === 277 ? 1 : 0)],
    horizon: 12_000,
  });
  expect(play(env, auto(), 1).filter(({ action }) => action[0] === 277).length).toBeGreaterThan(500);
});

it('settles on a good arm of a list too long to hold', { tags: 'slow' }, () => {
  const random = createRandom(1);
  const means = Array.from({ length: 600 }, () => random());
  const env = functionEnvironment({
    space: independentArms(600),
    functions: [([arm]) => means[arm]],
    noise: 0.05,
    horizon: 2000,
  });
  expect(meanOf(SEEDS.map((seed) => regretOf(play(env, auto(), seed).slice(-1000))))).toBeLessThan(100);
});

it('does not take noise for changes among many equal arms', { tags: 'slow' }, () => {
  const alarms = SEEDS.map((seed) => serve(independentArms(50), seed, 1500, (_, random) => random.normal()).alarms);
  expect(meanOf(alarms)).toBeLessThanOrEqual(0.5);
});

it('keeps a small snapshot, however long it runs', { tags: 'slow' }, () => {
  const agent = auto();
  play(makeEnv('clicks-v0', { arms: 50, rate: 0.3, horizon: 100_000, segments: 8 }), agent, 1);
  expect(JSON.stringify(agent.snapshot()).length).toBeLessThan(100_000);
});
