import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare } from 'driftgym';
import { makeAgent } from 'driftgym/agents';
import { folderWith } from '../../../test/helpers.js';

const read = (out, name) => readFileSync(join(out, name), 'utf8');

const alarmingAt = (steps) => () => {
  let [space, t] = [undefined, 0];
  return {
    name: `at ${steps}`,
    reset: (context) => void (space = context.space),
    act: () => space.point(0),
    observe: () => ({ changeDetected: steps.includes(++t) }),
  };
};

it('counts a missed change in the delay, with all the steps that it lasted', async () => {
  const envs = ['paper-v0:horizon=100,points=5,changePoints=[21,61]'];
  const { results } = await compare({ envs, agents: [[21], [5, 26, 70, 80], []].map(alarmingAt), runs: 2 });
  expect(
    results.map(({ detection: { meanDelay, falseAlarms, missed, intervals } }) => [
      meanDelay,
      intervals.delay.mean,
      falseAlarms,
      missed,
    ]),
  ).toEqual([
    [20, 20, 0, 1],
    [7, 7, 2, 0],
    [null, 40, 0, 2],
  ]);
});

it('reports delay against false alarms over a sweep, in which the strictest is the slowest', async () => {
  const out = folderWith();
  await compare({
    envs: ['besson-1-v0:horizon=1000'],
    agents: ['adr-bandit:delta=1e-100,0.01,0.95', 'random'],
    runs: 6,
    workers: 1,
    out,
  });
  const [head, ...rows] = read(out, 'detection.csv')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const [delays, lows] = ['delay', 'delay_low'].map((name) => rows.map((row) => Number(row[head.indexOf(name)])));
  expect(rows).toHaveLength(3);
  expect(delays).toEqual(delays.toSorted((a, b) => b - a));
  expect(lows[2]).toBeLessThan(delays[2]);
  expect(read(out, 'summary.tex')).toContain('& delay & false alarms & missed');
  expect(readdirSync(out).filter((name) => /^detection.*svg$/.test(name))).toHaveLength(1);
});

it('writes exponents to the CSV and the TeX, and warns of one that is no power law', async () => {
  const out = folderWith();
  const idlesAtFirst = () => {
    let [truth, t] = [undefined, 0];
    return {
      name: 'bent',
      reset() {},
      onTruth: (given) => void (truth = given),
      act: () => (++t > 5 && t <= 200 ? truth.bestAction : [0]),
      observe() {},
    };
  };
  const { warnings } = await compare({
    envs: ['paper-v0:segments=1,points=20,horizon=100,200,400,800'],
    agents: ['random', idlesAtFirst],
    runs: 12,
    out,
  });
  expect(warnings).toEqual([expect.stringMatching(/bent .* no power law in horizon/)]);
  expect(read(out, 'scaling.csv')).toMatch(/random,horizon,(0\.9|1\.0).*,true\r?\n.*bent,horizon,.*,false/);
  expect(read(out, 'summary.tex')).toMatch(/exponent.*\n.*\nrandom & .*\nbent & .*no power law/);
});

it('says that an agent was told the prior only if it looked inside', async () => {
  const around = (id) => () => {
    const inner = makeAgent(id);
    return {
      name: id,
      reset: (context) => inner.reset({ ...context }),
      act: () => inner.act(),
      observe: (action, reward) => inner.observe(action, reward),
    };
  };
  const { results } = await compare({
    envs: ['paper-v0:horizon=10'],
    agents: ['thompson', 'auto', 'gp-ucb'].map(around),
    runs: 1,
  });
  expect(results.map(({ told }) => told)).toEqual(['nothing', 'nothing', 'prior']);
});
