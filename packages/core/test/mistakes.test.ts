import { lastValueFrom } from 'rxjs';
import { beforeEach, expect, it } from 'vitest';
import { makeAgent } from 'driftgym/agents';
import { makeEnv } from 'driftgym/envs';
import { box, checkAgent, createPosterior, fitGp, grid, matern, redirectWarnings, runEpisode } from '#core';

let warnings;
beforeEach(() => {
  warnings = [];
  redirectWarnings((message) => warnings.push(message));
});

const space = grid({ low: [0], high: [1], points: 5 });
const saying = (said, name = 'mine') => {
  let own;
  return { name, reset: (context) => void (own = context.space), act: () => own.nearest(own.low), observe: () => said };
};

it.each([
  ['grid: unknown option "log"', () => grid({ low: [1], high: [2], points: 3, log: true })],
  ['box: unknown option "hihg". Did you mean "high"?', () => box({ low: [1], high: [2], hihg: [3] })],
  ['auto.reset: unknown option "minimize"', () => makeAgent('auto').reset({ space, seed: 1, minimize: true })],
  ['paper-v0.reset: unknown option "horizon"', () => makeEnv('paper-v0').reset({ seed: 1, horizon: 5 })],
  [
    'runEpisode: unknown option "steps"',
    () => runEpisode({ env: makeEnv('paper-v0'), agent: saying(), seed: 1, steps: 5 }),
  ],
  [
    'situation: unknown option "tiem". Did you mean "time"?',
    (agent = makeAgent('auto')) => (agent.reset({ space, seed: 1 }), agent.act({ tiem: 1 })),
  ],
  ['Did you mean "mean"?', () => fitGp({ kernel: matern(), x: [[0]], y: [1], noiseVariance: 1, maen: 3 })],
  ['prior: unknown option "means"', () => createPosterior(space, { kernel: matern(), noise: 1, means: 2 })],
])('refuses an unknown option: %s', (message, mistake) => expect(mistake).toThrow(message));

it('takes a space as the options of another', () => {
  expect([box(space).kind, grid({ ...box(space), points: 3 }).size]).toEqual(['box', 3]);
});

it.each(['changedDetected', 'change_detected', 'changed', 'ChangeDetection'])('catches { %s: true }', async (key) => {
  const { findings } = await checkAgent(() => saying({ [key]: true }));
  expect(findings).toMatchObject([{ rule: 'misspelt-report', message: expect.stringContaining(key) }]);
  await lastValueFrom(
    runEpisode({ env: makeEnv('paper-v0', { horizon: 9 }), agent: saying({ [key]: true }), seed: 0 }),
  );
  expect(warnings).toEqual([expect.stringContaining('Did you mean "changeDetected"?')]);
});

it.each([[3], ['text'], [[1, 2]], [{ loss: 1 }], [{ changeDetected: false, changed: 2 }]])(
  'lets observe return %j',
  async (said) => expect(await checkAgent(() => saying(said))).toEqual({ ok: true, findings: [] }),
);

it.each([
  [() => makeEnv('peaks'), /Did you mean "moving-peaks-v0"\?$/],
  [() => makeEnv('clicks'), /Did you mean "clicks-v0"\?$/],
  [() => makeAgent('GP_UCB'), /Did you mean "gp-ucb"\?$/],
  [() => makeAgent('thompson-sampling'), /The nearest is "thompson"\.$/],
  [() => makeAgent('r-gp-ucb', { peroid: 3 }), /Did you mean "period"\?$/],
])('names the nearest id or option alone: %#', (mistake, message) => expect(mistake).toThrow(message));
