import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare } from 'driftgym';
import { glrDetector, withDetector } from 'driftgym/agents';
import { checkAgent, checkEnvironment } from 'driftgym/core';
import { delayRewards, makeEnv, minimize, rescale } from 'driftgym/envs';
import { driftgym, folderWith } from '../../../test/helpers.js';

/** A factory, and how often each of its products was closed. */
function counted(create) {
  const closes = [];
  const factory = () => {
    const index = closes.push(0) - 1;
    return create(async () => void closes[index]++);
  };
  return { factory, closes };
}
const agentWith = (members) => (close) => {
  let space;
  const reset = (context) => void (space = context.space);
  return { name: 'a', reset, act: () => space.nearest(space.low), observe() {}, close, ...members };
};
const envWith = (members) => (close) => ({ ...makeEnv('paper-v0', { horizon: 5 }), close, ...members });
const fail = () => {
  throw new Error('no');
};

it.each([
  ['all goes well', {}, {}],
  ['the agent fails', { act: fail }, {}],
  ['the environment fails', {}, { step: fail }],
])('compare and the checkers close each agent and environment once when %s', async (_, ofAgent, ofEnv) => {
  const [agents, envs] = [counted(agentWith(ofAgent)), counted(envWith(ofEnv))];
  await compare({ envs: [envs.factory], agents: [agents.factory], runs: 3 });
  await checkAgent(agents.factory);
  await checkEnvironment(envs.factory);
  expect([new Set(agents.closes), new Set(envs.closes)]).toEqual([new Set([1]), new Set([1])]);
});

it('closes through every wrapper', async () => {
  const agents = counted((close) => withDetector(agentWith({})(close), glrDetector()));
  const envs = counted((close) => delayRewards(rescale(minimize(envWith({})(close)), {}), { steps: 1 }));
  await compare({ envs: [envs.factory], agents: [agents.factory], runs: 1 });
  expect([...agents.closes, ...envs.closes]).toEqual([1, 1, 1, 1]);
});

it('reports an error in close, and still closes the environment', async () => {
  let made = 0;
  const envs = counted(envWith({}));
  const agent = () => agentWith({})(made++ > 0 ? fail : undefined);
  const { failures } = await compare({ envs: [envs.factory], agents: [agent], runs: 1 });
  expect([failures[0].message, envs.closes]).toEqual(['no', [1, 1]]);
});

it.each([
  ['waits for ever', 'new Promise(() => {})', 'timed out'],
  ['leaves a rejection', '(Promise.reject(new Error("stray")), new Promise(() => {}))', 'stray'],
])('closes an agent that %s', { tags: 'slow' }, (_, act, message) => {
  const cwd = folderWith({
    'a.js': `import { appendFileSync } from 'node:fs';
      export default () => (appendFileSync('log', '('), {
        name: 'a', reset() {}, act: () => ${act}, observe() {},
        close: () => new Promise((done) => setTimeout(done, 20)).then(() => appendFileSync('log', ')')),
      });`,
  });
  const { stderr } = driftgym(cwd, 'compare --env paper-v0 --agent a.js --runs 1 --workers 1 --timeout 1');
  expect([stderr, readFileSync(join(cwd, 'log'), 'utf8')]).toEqual([expect.stringContaining(message), '()()']);
});
