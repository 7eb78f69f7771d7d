import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { makeAgent } from '#agents';
import { cumulativeRegret, runEpisode } from '#core';
import { makeEnv } from '#envs';
import { CallingThread } from '../../packages/lab/dist/runners/here.js';
import { fingerprintOf } from '../../packages/lab/dist/runners/open-module.js';
import { QueueRunner } from '../../packages/lab/dist/runners/queue/coordinator.js';
import { playAll } from '../../packages/lab/dist/runners/runner.js';
import { Threads } from '../../packages/lab/dist/runners/threads.js';
import { folderWith } from '../helpers.js';
import { freshRedis } from './redis.js';

const redis = freshRedis();
const ENV = { kind: 'builtin', id: 'paper-v0', options: { horizon: 50 } };
const BUILT_IN = { kind: 'builtin', id: 'gp-ucb-cpd', options: {} };
const tasksOf = (group, agent, runs) =>
  Array.from({ length: runs }, (_, seed) => ({ group, job: { env: ENV, agent, seed, trace: false, picture: false } }));

const RUNNERS = {
  'the calling thread': () => new CallingThread(),
  threads: () => new Threads(2, 60),
  async 'a queue'(cwd) {
    await redis.worker(cwd, '--agent a.mjs');
    return QueueRunner.open(redis.url, { timeout: 60, scope: 'one' });
  },
};

describe.each(Object.entries(RUNNERS))('%s', (_, open) => {
  /** A runner, and an agent that notes its episodes and throws at step 3 while a file `broken` exists. */
  async function setUp() {
    const cwd = folderWith({
      broken: '',
      'a.mjs': `import { appendFileSync, existsSync } from 'node:fs';
        const at = (name) => new URL(name, import.meta.url);
        export default () => {
          let space, t = 0;
          return {
            name: 'a',
            reset(context) { space = context.space; appendFileSync(at('played'), '.'); },
            act() { if (++t === 3 && existsSync(at('broken'))) throw new Error('boom'); return space.low; },
            observe() {},
          };
        };`,
    });
    const path = join(cwd, 'a.mjs');
    const runner = await open(cwd);
    onTestFinished(() => runner.close());
    async function play(tasks) {
      const outcomes = [];
      await playAll(
        runner,
        tasks,
        ({ group, job }, outcome) => void outcomes.push({ group, seed: job.seed, ...outcome }),
      );
      return outcomes.sort((a, b) => a.seed - b.seed);
    }
    return { cwd, runner, play, agent: { kind: 'module', path, options: {}, ...(await fingerprintOf(path, 60)) } };
  }

  it('plays each task once, to the numbers of runEpisode', async () => {
    const { play } = await setUp();
    const direct = (seed) =>
      lastValueFrom(
        runEpisode({ env: makeEnv(ENV.id, ENV.options), agent: makeAgent(BUILT_IN.id), seed }).pipe(cumulativeRegret()),
      );
    const outcomes = await play(tasksOf('g', BUILT_IN, 5));
    expect(outcomes.map(({ record }) => record.regret)).toEqual(await Promise.all([0, 1, 2, 3, 4].map(direct)));
    expect(await play([])).toEqual([]);
  });

  it('reports a throw with its place, skips the later seeds and plays the other agents', async () => {
    const { cwd, play, agent } = await setUp();
    const outcomes = await play([...tasksOf('bad', agent, 30), ...tasksOf('good', BUILT_IN, 4)]);
    const failure = { step: 3, message: 'boom (a.mjs:8)', stack: expect.stringMatching(/^at .*a\.mjs:8:\d+\)$/) };
    expect(outcomes.find(({ group }) => group === 'bad')).toEqual({ group: 'bad', seed: 0, failure });
    expect(outcomes.filter(({ record }) => record)).toHaveLength(4);
    expect(readFileSync(join(cwd, 'played'), 'utf8').length).toBeLessThanOrEqual(2);
  });

  it('remembers no failure', async () => {
    const { cwd, play, agent } = await setUp();
    expect(await play(tasksOf('g', agent, 1))).toMatchObject([{ failure: { step: 3 } }]);
    rmSync(join(cwd, 'broken'));
    expect(await play(tasksOf('g', agent, 1))).toMatchObject([{ record: { steps: 50 } }]);
  });

  it('ends only when all is stored, and fails if storing does', async () => {
    const { cwd, runner } = await setUp();
    const slowly = () => new Promise((done) => setTimeout(() => done(writeFileSync(join(cwd, 'stored'), '')), 200));
    await playAll(runner, tasksOf('g', BUILT_IN, 1), slowly);
    expect(existsSync(join(cwd, 'stored'))).toBe(true);
    await expect(playAll(runner, tasksOf('g', BUILT_IN, 9), () => Promise.reject(new Error('full')))).rejects.toThrow(
      'full',
    );
  });
});
