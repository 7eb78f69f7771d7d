import { lastValueFrom, take, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  checkAgent,
  checkEnvironment,
  createRandom,
  cumulativeRegret,
  detectionSummary,
  finite,
  instantaneousRegret,
  runEpisode,
  segmentRegret,
} from '#core';

function world(alter = (result) => result) {
  let t;
  return {
    space: finite([[0], [1]]),
    horizon: 9,
    reset: () => void (t = 0),
    step([x]) {
      const segment = Math.floor(t++ / 3);
      return alter({ reward: x + 10, done: t === 9, truth: { meanReward: x, bestReward: 1 + segment, segment } }, t, x);
    },
  };
}

function scripted(overrides = {}) {
  const agent = {
    name: 'scripted',
    t: 0,
    reset: () => void (agent.t = 0),
    act: () => [agent.t++ % 2],
    observe: () => ({ changeDetected: [2, 5, 6].includes(agent.t) }),
    ...overrides,
  };
  return agent;
}

const collect = (stream) => lastValueFrom(stream.pipe(toArray()));

describe('runEpisode', () => {
  it('is cold, synchronous and repeatable, and stops on unsubscribe', async () => {
    const agent = scripted();
    const episode = runEpisode({ env: world(), agent, seed: 1 });
    const seen = [];
    episode.pipe(take(2)).subscribe((step) => seen.push(step));
    expect(agent.t).toBe(2);
    expect(seen[1]).toEqual({
      t: 2,
      action: [1],
      reward: 11,
      meanReward: 1,
      bestReward: 1,
      segment: 0,
      changeDetected: true,
    });
    expect(await collect(episode)).toEqual(await collect(episode));
  });

  it('takes an agent that returns promises', async () => {
    const plain = scripted();
    const slow = {
      name: 'slow',
      reset: async () => plain.reset(),
      act: async () => plain.act(),
      observe: async () => plain.observe(),
    };
    const play = (agent) => collect(runEpisode({ env: world(), agent, seed: 1 }));
    expect(await play(slow)).toEqual(await play(scripted()));
  });

  it("hands an agent neither the truth nor the world's seed", async () => {
    const calls = [];
    const record = (...values) => void calls.push(values);
    await collect(runEpisode({ env: world(), agent: scripted({ reset: record, observe: record }), seed: 5 }));
    expect(Object.keys(calls[0][0]).sort()).toEqual(['horizon', 'prior', 'seed', 'space']);
    expect(String(calls[0][0].seed)).not.toBe('5');
    expect(calls[1]).toEqual([[0], 10, undefined]);
  });

  it('tells an oracle of a change before it observes, when the environment has no peek', async () => {
    const told = [];
    const agent = scripted({ onChangePoint: () => told.push(agent.t) });
    await collect(runEpisode({ env: world(), agent, seed: 1 }));
    expect(told).toEqual([4, 7]);
  });

  it.each([
    [
      { observe: () => Promise.reject(new Error('boom')) },
      undefined,
      'agent "scripted" failed on seed 7 at step 1: boom',
    ],
    [{ act: () => [3] }, undefined, /step 1: .*got \[3\]/],
    [{}, (result, t) => ({ ...result, reward: t === 4 ? NaN : 0 }), /environment .* step 4: .*reward .*got NaN/],
    [{}, (result) => ({ ...result, truth: { ...result.truth, bestReward: -1 } }), /regret would be negative/],
  ])('reports a failure with its agent, seed and step (%#)', async (overrides, alter, message) => {
    await expect(collect(runEpisode({ env: world(alter), agent: scripted(overrides), seed: 7 }))).rejects.toThrow(
      message,
    );
  });
});

it('observes regret and detection, afresh for each subscriber', async () => {
  const episode = runEpisode({ env: world(), agent: scripted(), seed: 1 });
  expect(await collect(episode.pipe(instantaneousRegret()))).toEqual([1, 0, 1, 1, 2, 1, 3, 2, 3]);
  expect(await lastValueFrom(episode.pipe(cumulativeRegret()))).toBe(14);
  const [segments, detection] = [episode.pipe(segmentRegret()), episode.pipe(detectionSummary())];
  for (let again = 0; again < 2; again++) {
    expect(await lastValueFrom(segments)).toEqual(
      [2, 4, 8].map((regret, segment) => ({ segment, start: 3 * segment + 1, steps: 3, regret })),
    );
    expect(await lastValueFrom(detection)).toEqual({
      changePoints: [4, 7],
      alarms: [2, 5, 6],
      delays: [1],
      falseAlarms: 2,
      missed: 1,
      missedSteps: 3,
    });
  }
});

describe('the checkers', () => {
  const sampler = (act, supports) => () => {
    const state = { kept: createRandom(0) };
    return {
      name: 'test',
      supports,
      reset: ({ space, seed }) => void Object.assign(state, { space, random: createRandom(seed), t: 0 }),
      act: () => act(state, ++state.t),
      observe() {},
    };
  };
  const rules = async (result) => (await result).findings.map(({ rule }) => rule);

  it.each([
    [[], sampler(({ space, random }) => space.sample(random))],
    [[], sampler(({ space }) => space.point(0), ['grid', 'finite'])],
    [['exception'], sampler(({ space }) => space.point(0))],
    [['action-outside-space'], sampler(() => [0.123])],
    [['not-finite'], sampler(({ space }) => space.low.map(() => NaN))],
    [['unseeded-randomness'], sampler(({ space }) => space.sample(Math.random))],
    [['state-survives-reset'], sampler(({ space, kept }) => space.sample(kept))],
    [['exception'], sampler(({ space, random }, t) => (t > 1100 ? null.late : space.sample(random)))],
    [['shape'], () => ({ name: 'half', act: () => [0] })],
  ])('finds %j in an agent (%#)', async (expected, factory) => {
    expect(await rules(checkAgent(factory))).toEqual(expected);
  });

  const withTruth = (result, truth) => ({ ...result, truth: { ...result.truth, ...truth } });
  it.each([
    [[], () => world()],
    [['not-finite'], () => world((result) => ({ ...result, reward: NaN }))],
    [['negative-regret'], () => world((result) => withTruth(result, { bestReward: 0.5 }))],
    [['unseeded-randomness'], () => world((result) => ({ ...result, reward: Math.random() }))],
    [['state-survives-reset'], (kept = createRandom(0)) => world((result) => ({ ...result, reward: kept() }))],
    [['exception'], () => world((result, t) => (t === 9 ? null.late : result))],
    [['episode-end'], () => world((result) => ({ ...result, done: false }))],
    [['segment-order'], () => world((result, t) => withTruth(result, { segment: (t + 1) % 2 }))],
    [
      ['world-depends-on-action'],
      (state = { sum: 0 }) =>
        world((result, t, x) => withTruth(result, { segment: (state.sum = t === 1 ? 0 : state.sum + x) })),
    ],
    [['shape'], () => ({ ...world(), horizon: 0 })],
  ])('finds %j in an environment (%#)', async (expected, factory) => {
    expect(await rules(checkEnvironment(factory))).toEqual(expected);
  });
});
