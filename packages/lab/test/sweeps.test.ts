import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare, formatResults } from 'driftgym';
import { listAgents, makeAgent } from 'driftgym/agents';
import { grid } from 'driftgym/core';
import { folderWith } from '../../../test/helpers.js';

const SHORT = 'paper-v0:horizon=60,points=50';
const run = (options) => compare({ envs: [SHORT], runs: 3, workers: 1, ...options });
const column = (rows, key) => rows.map((row) => row[key]);

it('gives a sweep the labels and numbers of the same agents given one by one', async () => {
  const swept = await run({ agents: ['r-gp-ucb:period=5,10,5,beta=2,4'] });
  const labels = ['period=5,beta=2', 'period=5,beta=4', 'period=10,beta=2', 'period=10,beta=4'].map(
    (text) => `r-gp-ucb:${text}`,
  );
  expect(column(swept.results, 'agent')).toEqual(labels);
  expect(swept.results).toEqual((await run({ agents: labels })).results);
});

it('keeps a list in brackets as one value, and sweeps over such lists', async () => {
  const { results } = await run({ envs: ['paper-v0:horizon=30,changePoints=[5,9],[7]'], agents: ['random'] });
  expect(column(results, 'segments')).toEqual([3, 2]);
});

it('tunes on other seeds, and reports the winner alone', async () => {
  const agents = ['r-gp-ucb:period=2,15,1000', 'random'];
  const shares = [];
  const onProgress = ({ done, total }) => shares.push(done / total);
  const { results, tuning, warnings, experiment } = await run({ agents, tune: 4, seed: 7, onProgress });
  const [{ seeds, chosen, candidates, agent, atEdge }] = tuning;
  expect([column(results, 'agent'), agent, chosen, atEdge]).toEqual([agents, agents[0], { period: 15 }, []]);
  expect(seeds).toEqual(seeds.map((_, run) => 1_000_007 + run));
  expect(candidates.map(({ options, isDefault }) => [options.period, isDefault])).toEqual([
    [2, false],
    [15, false],
    [1000, false],
    [120, true],
  ]);
  expect([candidates[0].runs, candidates[1].runs, candidates[3].runs]).toEqual([4, seeds.length, seeds.length]);
  const tried = await run({ agents: ['r-gp-ucb:period=15'], seed: seeds[0], runs: seeds.length });
  expect(candidates[1].regret.mean).toBe(tried.results[0].regret.mean);
  expect(results[0].regret).toEqual((await run({ agents: ['r-gp-ucb:period=15'], seed: 7 })).results[0].regret);
  expect(experiment.agents[0]).toMatchObject({ options: {}, tunedOver: { period: [2, 15, 1000] } });
  expect(warnings).toEqual([expect.stringMatching(/every 15 steps.*changePoints=random/)]);
  expect([shares, shares.at(-1)]).toEqual([shares.toSorted((a, b) => a - b), 1]);
});

it('tunes for each environment, keeps the defaults in a tie, and warns at an edge', async () => {
  const envs = [`${SHORT},segments=1`, 'paper-v0:horizon=120,points=50,changePoints=random'];
  const found = await run({ envs, agents: ['r-gp-ucb:period=25,1000'], tune: 4 });
  expect([column(found.tuning, 'chosen'), found.ranking.length]).toEqual([[{ period: 120 }, { period: 25 }], 1]);
  expect(column(found.tuning, 'keptDefault')).toEqual([true, false]);
  expect(found.warnings).toEqual([expect.stringContaining('period=25 lies at the edge')]);
  expect(formatResults(found)).toMatch(/ defaults\n[^]* period=25\n/);
});

it("names a file's default by the member that plays as it does", { tags: 'slow' }, async () => {
  const cwd = folderWith({
    'a.js': `export default ({ arm = 1 }) => ({ name: 'a', reset() {}, act: () => [arm], observe() {} });`,
  });
  const { tuning } = await run({
    envs: ['besson-1-v0:segments=1,horizon=9'],
    agents: [`${cwd}/a.js:arm=0,1`],
    tune: 2,
  });
  expect(tuning[0]).toMatchObject({ chosen: { arm: 1 }, keptDefault: true, atEdge: [] });
});

it("fills in a rival's own lists, but for the options that are given", async () => {
  const { tuning, results } = await run({ agents: ['r-gp-ucb:beta=2', 'auto'], tune: 1, runs: 1 });
  expect(column(results, 'agent')).toEqual(['r-gp-ucb:beta=2', 'auto']);
  expect(tuning.map(({ chosen }) => Object.keys(chosen))).toEqual([['period']]);
});

it('has a sweep of valid values for every rival', () => {
  expect(
    column(
      listAgents().filter(({ sweep }) => !sweep),
      'id',
    ),
  ).toEqual(['auto', 'best-arm-oracle', 'random']);
  for (const { id, sweep = {} } of listAgents())
    for (const [name, values] of Object.entries(sweep)) for (const value of values) makeAgent(id, { [name]: value });
});

it('chooses among the candidates that did not fail, and reports the others', { tags: 'slow' }, async () => {
  const cwd = folderWith({
    'a.js': `export default ({ arm }) => ({ name: 'a', reset() {}, act: () => [arm], observe() {} });`,
  });
  const { tuning, failures } = await run({
    agents: [`${cwd}/a.js:arm=-1,5`, `${cwd}/a.js:arm=-2,-3`],
    tune: 2,
    out: `${cwd}/o`,
  });
  expect([tuning.length, tuning[0].chosen, tuning[0].candidates[0].regret]).toEqual([1, { arm: 5 }, null]);
  expect(column(failures, 'agent')).toEqual(['a:arm=-1', 'a:arm=-2', 'a:arm=-3']);
});

it('fits the exponent of a swept environment, for each value of its other lists', { tags: 'slow' }, async () => {
  const out = folderWith();
  const envs = ['stationary-v0:horizon=400,100,200,points=20,scale=1,3'];
  const { scaling } = await run({ envs, agents: ['random', 'best-arm-oracle'], runs: 8, out });
  expect(column(scaling, 'option')).toEqual(['horizon', 'horizon', 'scale', 'scale', 'scale']);
  expect(scaling[0]).toMatchObject({ agent: 'random', values: [100, 200, 400], env: `${envs[0]} at scale=1` });
  // Random play loses the same at every step, and in proportion to the rewards' size.
  for (const { exponent } of scaling) expect(exponent.mean).toBeCloseTo(1, 1);
  expect(readdirSync(out).filter((name) => name.startsWith('scaling-'))).toHaveLength(5);
});

const many = (count) => Array.from({ length: count }, (_, i) => i + 1);
it.each([
  [
    { agents: [`r-gp-ucb:period=${many(1000)},beta=${many(1000)},maxRank=${many(1000)}`] },
    'at most 2000000, got 3000000000',
  ],
  [{ agents: ['r-gp-ucb'], tune: 1e6 }, 'at most 2000000, got 52000003'],
  [{ agents: [`r-gp-ucb:period=${many(2000)}`] }, 'at most 500000 (see --tune), got 1999000'],
  [{ agents: ['r-gp-ucb:period=5,beta'] }, 'got "beta"'],
  [{ agents: ['r-gp-ucb:5,period=5'] }, 'written name=value, got "5"'],
  [
    {
      agents: [
        { agent: 'random', label: 'x' },
        { agent: 'auto', label: 'x' },
      ],
    },
    'the label "x" is given twice',
  ],
  [{ agents: [{ agent: 'random', lable: 'x' }] }, 'Did you mean "label"?'],
  [{ agents: ['random'], envs: ['feild'] }, 'Did you mean "field"?'],
])('refuses at once: %#', (options, message) => expect(run(options)).rejects.toThrow(message));

it('plays stored episodes again when fresh, and keeps the new ones', { tags: 'slow' }, async () => {
  const cwd = folderWith({
    'a.js': `export default () => ({ name: 'a', reset() {}, act: () => [Number(process.env.DRIFTGYM_TEST_ARM)], observe() {} });`,
  });
  async function play(arm, options) {
    process.env.DRIFTGYM_TEST_ARM = arm;
    let reused;
    const onProgress = (progress) => (reused = progress.reused);
    const { results } = await run({ agents: [`${cwd}/a.js`], out: `${cwd}/o`, onProgress, ...options });
    return [results[0].regret.byRun, reused];
  }
  const [old] = await play(0, { agents: [`${cwd}/a.js`, 'random'] });
  const [fresh, reused] = await play(5, { fresh: true, runs: 2 });
  expect([fresh[0] === old[0], reused]).toEqual([false, 0]);
  const [later, kept] = await play(5, { agents: [`${cwd}/a.js`, 'random'] });
  expect([later.slice(0, 2), later[2] === old[2], kept]).toEqual([fresh, false, 5]);
});

it('delays the rewards of any environment', async () => {
  const regretOf = async (options) => (await run({ agents: ['gp-ucb'], ...options })).results[0].regret.mean;
  const late = await regretOf({ delay: 20 });
  expect([await regretOf({ envs: [`${SHORT},delay=20`] }), (await regretOf({})) < late]).toEqual([late, true]);
});

const NASTY = 'a_b & 5% \\input{x}';
/** Always plays one arm of a world where arm x loses x at each step, and more on seed 0. */
const fixed = (label, arm) => ({ label, agent: () => ({ name: 'f', reset() {}, act: () => [arm], observe() {} }) });
function slope() {
  let seed;
  return {
    space: grid({ low: [0], high: [100], points: 101 }),
    horizon: 1,
    reset: (options) => void (seed = options.seed),
    step: ([x]) => ({
      reward: 0,
      done: true,
      truth: { meanReward: x === 2 && seed === 0 ? -9 : -x, bestReward: 0, segment: 0 },
    }),
  };
}

it('marks the best and those within noise, and keeps names as text', async () => {
  const out = folderWith();
  const agents = [fixed('[β] *far* <b>|', 100), fixed(NASTY, 1), fixed('near', 2)];
  const results = await run({ envs: [slope], agents, out });
  expect(readFileSync(join(out, 'summary.tex'), 'utf8')).toContain(
    [
      'a\\_b \\& 5\\% \\textbackslash{}input\\{x\\} & nothing & \\textbf{1} (1 to 1) \\\\',
      'near & nothing & \\underline{4.33} (0 to 14.4) \\\\',
      '{[}$\\beta${]} {*}far{*} \\textless{}b\\textgreater{}\\textbar{} & nothing & 100 (100 to 100) \\\\',
    ].join('\n'),
  );
  expect(readFileSync(join(out, 'summary.md'), 'utf8')).toContain(
    [
      '| a\\_b \\& 5% \\\\input\\{x\\} | nothing | **1** (1 to 1) |',
      '| near | nothing | _4.33_ (0 to 14.4) |',
      '| \\[β\\] \\*far\\* \\<b\\>\\| | nothing | 100 (100 to 100) |',
    ].join('\n'),
  );
  expect(formatResults(results)).toMatch(/1 +a_b.*\n +2 ≈ best +near.*\n +3 +\[β\]/);
  const figure = () => readFileSync(join(out, 'regret-1-custom.svg'), 'utf8');
  expect(figure()).toContain('log axis');
  expect(formatResults(await run({ envs: [slope], agents, out, axis: 'linear', runs: 1 }))).not.toContain('≈ best');
  expect(figure()).not.toContain('log axis');
});

it('pairs each of many agents with the next in rank, and gives twelve their own colours', async () => {
  const out = folderWith();
  const results = await run({ envs: [slope], agents: many(12).map((i) => fixed(`arm${30 - i}`, 30 - i)), out });
  expect(formatResults(results).match(/arm\d+ +arm\d+/g)).toEqual(many(11).map((i) => `arm${17 + i}  arm${18 + i}`));
  const colours = (kind, pattern) =>
    [...readFileSync(join(out, `${kind}-1-custom.svg`), 'utf8').matchAll(pattern)].map(([, colour]) => colour);
  const worstFirst = colours('regret', /r="4" fill="(#\w+)"/g);
  expect(new Set(worstFirst).size).toBe(12);
  expect(colours('spread', /stroke="(#\w+)" stroke-width="3"/g).reverse()).toEqual(worstFirst);
});

it('says of no oracle that it missed a change', async () => {
  const { results } = await run({ agents: ['restart-oracle', 'best-arm-oracle', 'gp-ucb'] });
  expect(results.map(({ detection }) => detection.missed)).toEqual([0, 0, 3]);
});

it("leaves a user's own summary.md alone, and goes on", async () => {
  const out = folderWith();
  writeFileSync(join(out, 'summary.md'), 'my notes');
  await run({ agents: ['random'], out });
  expect([readFileSync(join(out, 'summary.md'), 'utf8'), readdirSync(out).includes('summary.tex')]).toEqual([
    'my notes',
    true,
  ]);
});
