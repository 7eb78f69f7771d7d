import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { lastValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { cumulativeRegret, runEpisode } from '#core';
import { makeAgent } from '#agents';
import { SUITES, makeEnv } from '#envs';
import { compare } from 'driftgym';
import { BIN, agentFile, driftgym, folderWith, startDriftgym } from '../helpers.js';

const SHORT = '--env paper-v0:horizon=100';
const read = (...parts) => readFileSync(join(...parts), 'utf8');

it('runs the paper with the same numbers on 1 and 2 workers', () => {
  const cwd = folderWith();
  const [one, two] = [1, 2].map((workers) =>
    driftgym(cwd, `paper --runs 3 --workers ${workers} --out w${workers} --json`).json(),
  );
  expect([one.results, one.fits]).toEqual([two.results, two.fits]);
  expect(read(cwd, 'w1/curves.csv')).toBe(read(cwd, 'w2/curves.csv'));
  expect(one.results).toHaveLength(16);
  expect(one.results[0]).toMatchObject({ env: 'paper-v0', agent: 'gp-ucb-cpd', horizon: 900, segments: 3, runs: 3 });
  expect(read(cwd, 'w1/report.html').match(/<figure><div[^>]*><svg/g)).toHaveLength(3);
  expect(driftgym(cwd, 'paper --runs 3 --out w1').stdout).toContain('The paper has 0.74');
});

it("reads the paper's distance as an integral, or as a mean if asked, under the same ids", () => {
  const cwd = folderWith();
  const [integral, mean] = ['', ' --reading mean'].map((flag) => driftgym(cwd, `paper --runs 2 --json${flag}`).json());
  const plain = (options) =>
    driftgym(cwd, `compare --env paper-v0:horizon=900,segments=3 --agent gp-ucb-cpd${options} --runs 2 --json`).json();
  expect(integral.results[0].regret).toEqual(plain(':distance=integral,regularization=4').results[0].regret);
  expect(mean.results[0].regret).toEqual(plain('').results[0].regret);
  expect(integral.results.map(({ agent }) => agent)).toEqual(mean.results.map(({ agent }) => agent));
  expect(driftgym(cwd, 'paper --runs 2').stdout).toContain('c = 4 was fitted');
  expect(driftgym(cwd, 'paper --reading sum')).toMatchObject({ status: 2 });
});

it.each(['field', 'classic', 'traffic'])(
  'runs the suite %s, with options for each of its environments',
  async (name) => {
    const { results } = await compare({ envs: [`${name}:horizon=60`], agents: ['random'], runs: 2, workers: 1 });
    expect(results.map(({ horizon }) => horizon)).toEqual(SUITES[name].map(() => 60));
  },
);

it('gives what runEpisode gives, from ids and from factories, and says what each agent was told', async () => {
  const agents = ['gp-ucb-cpd', () => makeAgent('gp-ucb-cpd'), 'auto', 'restart-oracle', 'best-arm-oracle'];
  const { results, ranking, comparisons } = await compare({
    envs: ['paper-v0:horizon=100', 'small-v0:horizon=50,noise=0.1'],
    agents,
    runs: 3,
    seed: 5,
  });
  const direct = await lastValueFrom(
    runEpisode({ env: makeEnv('paper-v0', { horizon: 100 }), agent: makeAgent('gp-ucb-cpd'), seed: 7 }).pipe(
      cumulativeRegret(),
    ),
  );
  expect(results.slice(0, 2).map(({ agent, regret }) => [agent, regret.byRun[2]])).toEqual([
    ['gp-ucb-cpd', direct],
    ['gp-ucb-cpd (2)', direct],
  ]);
  expect(results.slice(0, 5).map(({ told }) => told)).toEqual(['prior', 'prior', 'nothing', 'change-points', 'truth']);
  expect(results[5].env).toBe('small-v0:noise=0.1');
  expect(comparisons).toHaveLength(20);
  expect(ranking[0]).toMatchObject({ agent: 'best-arm-oracle', normalizedRegret: { mean: 0 } });
  expect(ranking.find(({ agent }) => agent === 'gp-ucb-cpd').tiedWithNext).toBe(true);
});

it("ranks on regret divided by random's", async () => {
  const { results, ranking } = await compare({
    envs: ['paper-v0:horizon=60', 'scaled-v0:horizon=30'],
    agents: ['gp-ucb', 'random'],
    runs: 4,
  });
  const [a, b, c, d] = results.map(({ regret }) => regret.mean);
  expect(ranking.find(({ agent }) => agent === 'gp-ucb').normalizedRegret.mean).toBeCloseTo((a / b + c / d) / 2, 12);
});

describe('a folder', () => {
  it.each(['SIGKILL', 'SIGINT'])(
    'goes on after %s and a torn record, to the numbers of an unbroken run',
    async (signal) => {
      const cwd = folderWith();
      const line = 'compare --env paper-v0 --agent gp-ucb-cpd --agent random --runs 150 --json --out';
      const log = join(cwd, 'broken/episodes.jsonl');
      const { child, ended } = startDriftgym(cwd, `${line} broken`);
      await expect
        .poll(() => existsSync(log) && read(log).split('\n').length > 10, { timeout: 60_000, interval: 5 })
        .toBe(true);
      child.kill(signal);
      await ended;
      truncateSync(log, statSync(log).size - 40);
      expect(existsSync(join(cwd, 'broken/results.json'))).toBe(false);
      const resumed = driftgym(cwd, `${line} broken`);
      expect(resumed.stderr).toMatch(/Reusing \d+ of 300/);
      expect(resumed.json().results).toEqual(driftgym(cwd, `${line} whole`).json().results);
      expect(read(cwd, 'broken/curves.csv')).toBe(read(cwd, 'whole/curves.csv'));
      expect(driftgym(cwd, `${line} broken`).stderr).toContain('Reusing 300 of 300');
    },
  );

  it('reuses only what is still true', () => {
    const cwd = folderWith({ 'mine.ts': `import './helper.js';${agentFile()}`, 'helper.ts': 'export {};' });
    const reused = (more) =>
      Number(
        /Reusing (\d+)/.exec(driftgym(cwd, `compare --agent mine.ts --agent random --out o ${more}`).stderr)?.[1] ?? 0,
      );
    expect([reused(`${SHORT} --runs 2`), reused(`${SHORT} --runs 5`), reused(`${SHORT},noise=1 --runs 5`)]).toEqual([
      0, 4, 0,
    ]);
    appendFileSync(join(cwd, 'helper.ts'), '// edited');
    expect(reused(`${SHORT} --runs 5`)).toBe(5);
    expect(readdirSync(join(cwd, 'o')).filter((name) => name.endsWith('.svg'))).toHaveLength(3);
  });

  it("never overwrites another's files", () => {
    const cwd = folderWith({ 'report.html': 'mine', 'notes.svg': 'mine' });
    const line = `compare ${SHORT} --agent random --runs 1 --out .`;
    expect(driftgym(cwd, line)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("report.html exists and is not driftgym's"),
    });
    expect([read(cwd, 'report.html'), readdirSync(cwd).length]).toEqual(['mine', 2]);
    const other = folderWith({ 'notes.svg': 'mine' });
    expect([driftgym(other, line).status, read(other, 'notes.svg')]).toEqual([0, 'mine']);
  });
});

it.each([
  ['throws', "if (t === 7) throw new Error('boom')", /step 7: boom \(bad\.ts:8\)/],
  ['hangs', 'while (t === 7);', /step 7: timed out/],
  ['never answers', 'if (t === 7) return new Promise(() => setInterval(() => {}, 99))', /step 7: timed out/],
  ['exits', 'if (t === 7) process.exit(3)', /step 7: .*exit/],
])("reports an agent that %s, and keeps the others' results", (_, body, message) => {
  const cwd = folderWith({ 'bad.ts': agentFile(`console.log('noise'); ${body}`) });
  const { status, stderr, json } = driftgym(
    cwd,
    `compare ${SHORT} --agent bad.ts --agent random --runs 3 --timeout 2 --json`,
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
  expect(json()).toMatchObject({
    results: [{ agent: 'random', runs: 3 }],
    failures: [{ agent: 'mine', seed: 0, step: 7 }],
  });
});

it('keeps a hostile name as text', () => {
  const name = '=1+1<img src=x>';
  const cwd = folderWith({ 'a.ts': agentFile('', name), 'b.ts': agentFile('', '"&\u0001</svg>$&') });
  expect(
    driftgym(cwd, `compare ${SHORT} --env small-v0:horizon=9 --agent a.ts --agent b.ts --runs 2 --out o`).status,
  ).toBe(0);
  for (const file of readdirSync(join(cwd, 'o')).filter((file) => /\.(svg|html)$/.test(file))) {
    const content = read(cwd, 'o', file);
    expect(content).not.toContain('<img');
    expect(content).not.toContain('\u0001');
    expect(parseHTML(content).document.documentElement.textContent).toContain(name);
  }
  for (const file of ['summary', 'runs', 'curves', 'comparisons'])
    expect(parse(read(cwd, `o/${file}.csv`), { columns: true })[0].agent).toBe(`'${name}`);
});

it('checks files of each kind, in a folder where nothing is installed', () => {
  const cwd = folderWith({
    'good.ts': agentFile(),
    'dice.ts': agentFile('return space.sample(Math.random)'),
    'world.mjs':
      "import { makeEnv } from 'driftgym/envs'; export default ({ horizon = 20 }) => makeEnv('paper-v0', { horizon });",
    'plain.js': "import { makeAgent } from 'driftgym/agents'; export default () => makeAgent('random');",
  });
  expect(['good.ts', 'world.mjs', 'plain.js'].map((file) => driftgym(cwd, `check ${file}`).status)).toEqual([0, 0, 0]);
  expect(driftgym(cwd, 'check dice.ts')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('createRandom(seed)'),
  });
  expect(
    driftgym(cwd, 'compare --env world.mjs:horizon=9 --agent good.ts --runs 1 --json').json().results,
  ).toMatchObject([{ horizon: 9, told: 'nothing' }]);
});

it('replays a table, and names the best fixed arm', () => {
  const cwd = folderWith({ 'r.csv': 't,a,b\n1,1,5\n2,4,\n3,9,3\n' });
  const tables = (more) => driftgym(cwd, `compare --data r.csv --agent random --runs 2 --json${more}`).json().tables;
  expect(tables('')).toEqual([
    { env: 'r.csv', rows: 3, arms: 2, gapsFilled: 1, bestFixedArm: { name: 'a', regret: 5 } },
  ]);
  expect(tables(' --minimize')[0].bestFixedArm).toEqual({ name: 'b', regret: 5 });
});

it('detects, counting skipped rows', () => {
  const rows = Array.from(
    { length: 200 },
    (_, i) => `${(i * 7) % 10},${i === 5 ? 'NA' : ((i * 7) % 10) * (i < 120 ? 1 : -1) + (i < 120 ? 0 : 30)}`,
  );
  const cwd = folderWith({ 'log.csv': ['price,<b>', ...rows].join('\n') });
  expect(driftgym(cwd, 'detect log.csv --x Price --y <b> --out o --json').json()).toMatchObject({
    changePoints: [{ row: 121 }],
    skipped: 1,
  });
  expect(read(cwd, 'o/changes.svg')).toContain('change at row 121');
  expect(read(cwd, 'o/changes.html')).not.toContain('<b>');
});

it('reads standard input, packed or not', () => {
  const run = (input, line) =>
    execFileSync(process.execPath, [BIN, ...line.split(' ')], {
      cwd: folderWith(),
      input,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  const series = Array.from({ length: 60 }, (_, i) => (i < 40 ? 1 : 5) + ((i * 7) % 11) / 10).join('\n');
  expect(run(gzipSync(series), 'detect -')).toMatch(/^The level changed at row 41: /);
  expect(JSON.parse(run('a,b\n1,5\n4,2\n', 'compare --data - --agent random --runs 2 --json')).tables).toMatchObject([
    { rows: 2, arms: 2 },
  ]);
});

it('lists every id', () => {
  const { stdout } = driftgym(folderWith(), 'list');
  for (const text of ['cube-v0', 'gp-thompson', 'horizon=1200', 'period=']) expect(stdout).toContain(text);
});

it.each([
  ['compare --env paper-v1 --agent random', 'Did you mean "paper-v0"?'],
  ['compare --env paper-v0:horizon=abc --agent random', 'got "abc"'],
  ['compare --env paper-v0 --agent auto:speed=1', 'unknown option "speed"'],
  ['compare --env paper-v0 --agent gp-ucb:lengthscale=[1,2]', 'lengthscale'],
  ['compare --env paper-v0 --agent missing.ts', 'no such file'],
  ['compare --env paper-v0 --agent object.ts', 'default export'],
  ['compare --env paper-v0 --agent syntax.ts', 'cannot load syntax.ts'],
  ['compare --agent random', '--env or --data'],
  ['compare --env paper-v0 --agent random --minimize', 'goes with --data'],
  ['paper --runs 0', 'runs must be a whole number'],
  ['paper --runs 1000000', 'at most 2000000'],
  ['paper --fast', 'unknown option'],
  ['worker --queue http://user:secret@127.0.0.1', 'redis://HOST:PORT'],
])('exits with 2 for: %s', (line, message) => {
  const cwd = folderWith({ 'object.ts': 'export default {};', 'syntax.ts': 'export default (;' });
  const { status, stdout, stderr } = driftgym(cwd, line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('secret');
  expect(readdirSync(cwd)).toHaveLength(2);
});
