import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, checkAgent, createRandom, finite, grid, independentArms, matern, meanOf } from '#core';
import { delayRewards, makeEnv } from '#envs';
import { gpUcb, listAgents, makeAgent, restoreAgent } from '#agents';
import { play, regretOf } from './play.js';

const ALL = listAgents().map(({ id }) => id);
const LIVE = ALL.filter((id) => id !== 'best-arm-oracle');
const LINE = grid({ low: [0], high: [5], points: 300 });
const SPACES = [
  LINE,
  grid({ low: [0, 0], high: [2, 2], points: 6 }),
  grid({ low: [0, 0], high: [2, 2], points: [3, 9] }),
  box({ low: [0, 0], high: [3, 2] }),
  finite([
    [0, 1],
    [1, 1],
    [3, 0],
  ]),
  independentArms(5),
];
const throughJson = (value) => JSON.parse(JSON.stringify(value));

it.each(ALL)('%s passes the checker', async (id) => {
  expect((await checkAgent(() => makeAgent(id))).findings).toEqual([]);
});

/** Rewards come late, out of order or never, and some are for points that were not proposed. */
function session(agent, space, seed, between) {
  const random = createRandom(seed);
  const out = [];
  const seen = [];
  for (let t = 0; t < 130; t++) {
    agent = between(agent, t);
    if (out.length === 0 || random() < 0.4) {
      out.push(agent.act());
      seen.push(out.at(-1));
      continue;
    }
    const action = random() < 0.1 ? space.sample(random) : out.splice(random.integer(out.length), 1)[0];
    const reward = (t < 90 ? 1 : -2) * Math.sin(action[0] + 1) + 0.05 * random.normal();
    if (random() < 0.9) seen.push(agent.observe(action, reward));
  }
  return [...seen, agent.best(), agent.predict(space.low)];
}

it.each(LIVE)(
  '%s continues exactly from a snapshot at any step, whatever it has been asked or has refused',
  { tags: 'slow' },
  (id) => {
    fc.assert(
      fc.property(
        fc.nat(),
        fc.boolean(),
        fc.array(fc.nat(129), { minLength: 3, maxLength: 5 }),
        (seed, told, stops) => {
          for (const space of SPACES) {
            const start = () => {
              const agent = makeAgent(id);
              agent.reset({ space, seed, prior: told ? { kernel: matern(), noise: 0.05 } : undefined });
              return agent;
            };
            const interrupt = (agent, t) => {
              if (!stops.includes(t)) return agent;
              const before = agent.snapshot();
              expect(() => agent.observe(agent.best(), NaN)).toThrow('reward');
              expect(() => agent.observe([99], 1)).toThrow('action');
              agent.predict(space.high);
              expect(agent.snapshot().checksum).toBe(before.checksum);
              return restoreAgent(throughJson(before));
            };
            expect(session(start(), space, seed, interrupt)).toEqual(session(start(), space, seed, (agent) => agent));
          }
        },
      ),
      { seed: 3, numRuns: 4, endOnFailure: true },
    );
  },
);

describe('stored snapshots', () => {
  const samples = [1, 2, 3, '3-contexts', '3-drift', 4, '4-adaptive']
    .flatMap((version) =>
      JSON.parse(readFileSync(new URL(`samples/snapshots-v${version}.json`, import.meta.url), 'utf8')),
    )
    .map((sample) => ({ ...sample, id: sample.snapshot.agent }));
  const ledgerOf = ({ state }) => JSON.parse(state).ledger;

  it.each(samples.filter(({ id }) => id !== 'auto'))(
    'open and go on as they would have: $id (%#)',
    ({ snapshot, point, mean, next }) => {
      const agent = restoreAgent(snapshot);
      expect(agent.predict(point).mean).toBeCloseTo(mean, 8);
      agent.act().forEach((value, axis) => expect(value).toBeCloseTo(next[axis], 8));
    },
  );

  // A better auto may choose other actions, but must keep what it knew.
  it.each(samples.filter(({ id }) => id === 'auto'))(
    'of auto keep their belief and open actions (%#)',
    ({ snapshot, point, mean, best }) => {
      const agent = restoreAgent(snapshot);
      const belief = agent.predict(point);
      expect(Math.abs(belief.mean - mean)).toBeLessThan(1.96 * Math.sqrt(belief.variance));
      expect(ledgerOf(agent.snapshot())).toEqual(ledgerOf(snapshot));
      // In a box, the summit of a replayed belief lies beside the old one.
      const digits = JSON.parse(snapshot.state).space.kind === 'box' ? 1 : 12;
      if (best) expect(agent.best()).toEqual(best.map((value) => expect.closeTo(value, digits)));
    },
  );

  it('of auto in format 1 keep their best point', () => {
    const bests = samples
      .filter(({ id, best }) => id === 'auto' && !best)
      .map(({ snapshot }) => restoreAgent(snapshot).best());
    // As the agent that wrote them gave it. The second is in a box of width 5.
    expect(bests).toEqual([[expect.closeTo(4.5455, 3)], [expect.closeTo(4.799, 1)], [0, 1], [0]]);
  });

  it('cover every agent', () => {
    expect(new Set(samples.map(({ snapshot }) => snapshot.agent))).toEqual(new Set(LIVE));
  });

  it('are refused when damaged or newer', () => {
    const [{ snapshot }] = samples;
    expect(() => restoreAgent({ ...snapshot, formatVersion: 99 })).toThrow('newer');
    expect(() => restoreAgent({ ...snapshot, state: snapshot.state.replace('1', '2') })).toThrow('damaged');
    expect(() => restoreAgent({ ...snapshot, agent: 'random' })).toThrow('damaged');
    expect(() => restoreAgent(JSON.stringify(snapshot))).toThrow('JSON.parse');
    expect(() => restoreAgent(null)).toThrow('got null');
  });
});

describe.each(['auto', 'gp-ucb-cpd', 'et-gp-ucb', 'tv-gp-ucb'])('%s with no prior', (id) => {
  function started(steps) {
    const agent = makeAgent(id);
    const random = createRandom(1);
    agent.reset({ space: box({ low: [100], high: [900] }), seed: 1 });
    for (let t = 0; t < steps; t++) {
      const action = agent.act();
      agent.observe(action, 1e6 - (action[0] - 400) ** 2 + 3000 * random.normal());
    }
    return agent;
  }

  it('learns its best point and its value', () => {
    const agent = started(200);
    expect(Math.abs(agent.best()[0] - 400)).toBeLessThan(50);
    const { mean, variance } = agent.predict([400]);
    expect(Math.abs(mean - 1e6)).toBeLessThan(4 * Math.sqrt(variance));
    expect(Math.sqrt(variance)).toBeLessThan(20_000);
  });

  it('spreads the actions that are out at once', () => {
    for (const prior of [undefined, { kernel: matern(), noise: 0.05 }]) {
      const agent = makeAgent(id);
      agent.reset({ space: LINE, seed: 1, prior });
      for (const x of [0, 0, 0, 0, 5, 5]) agent.observe([x], x / 5);
      expect(new Set(Array.from({ length: 4 }, () => agent.act()[0])).size).toBeGreaterThan(2);
    }
  });
});

it('auto copes with rewards that come 10 steps late', () => {
  const regret = (id) =>
    meanOf(
      [1, 2, 3, 4].map((seed) => regretOf(play(delayRewards(makeEnv('paper-v0'), { steps: 10 }), makeAgent(id), seed))),
    );
  expect(regret('auto')).toBeLessThan(0.2 * regret('random'));
});

it('drops a late reward from before a change', () => {
  const agent = makeAgent('restart-oracle');
  agent.reset({ space: LINE, seed: 1, prior: { kernel: matern(), noise: 0.05 } });
  const action = agent.act();
  agent.onChangePoint();
  agent.observe(action, 3);
  expect(agent.predict(action).mean).toBe(0);
});

it.each(ALL)('%s takes zero noise, one arm and one step', (id) => {
  expect(regretOf(play(makeEnv('paper-v0', { points: 1, noise: 0, horizon: 300 }), makeAgent(id), 1))).toBe(0);
  expect(play(makeEnv('paper-v0', { horizon: 1 }), makeAgent(id), 1)).toHaveLength(1);
  expect(regretOf(play(makeEnv('paper-v0', { noise: 0, horizon: 200 }), makeAgent(id), 1))).toBeLessThan(1000);
});

it('lets options override the prior, and refuses bad ones', () => {
  const agent = gpUcb({ scale: 3, mean: 7 });
  expect(() => agent.act()).toThrow('call reset');
  agent.reset({ space: LINE, seed: 1, prior: { kernel: matern(), noise: 1 } });
  expect(agent.predict([0])).toEqual({ mean: 7, variance: 9 });
  expect(() => gpUcb({ noise: NaN })).toThrow('gp-ucb: noise must be a finite number ≥ 0, got NaN');
  expect(() => makeAgent('gp-ucb-cdp')).toThrow('Did you mean "gp-ucb-cpd"?');
  expect(() => makeAgent('toString')).toThrow('unknown agent');
});
