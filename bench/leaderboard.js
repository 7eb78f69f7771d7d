// Rebuilds the tables of docs/leaderboard.md and docs/results.md. It goes on from driftgym-results/ if stopped.
// With the names of some groups it takes only those.
import { compare } from 'driftgym';
import { listAgents } from 'driftgym/agents';
import { SUITES, makeEnv } from 'driftgym/envs';
import { widenIn } from './leaderboard-widen.js';
import { bestRivalIn, detailsOf, summaryOf } from './leaderboard-tables.js';
import { pathOf, publish } from './measure.js';

const USUAL = { runs: 32, tune: 3 };
const ADAPTIVE = ['ad-switch', 'adr-bandit', 'bob', 'master'];
const STRONG = ['thompson', 'discounted-ucb', 'sw-ucb', 'cusum-ucb', 'glr-kl-ucb', ...ADAPTIVE];
const LINEAR = ['lin-ucb', 'd-lin-ucb', 'square-cb'];
const DRIFTING_GPS = ['tv-gp-ucb', 'r-gp-ucb', 'sw-gp-ucb'];
const ALL = listAgents().map(({ id }) => id);
const isBox = (env) => makeEnv(env).space.kind === 'box';
const isLinear = (env) => env.startsWith('linear-');
// Long episodes make a sweep of every GP rival take hours, so most groups have the quickest one.
const QUICK = ['auto', ...STRONG, 'exp3-s', 'm-ucb', 'kl-ucb', 'hoo', 'et-gp-ucb', 'random'];
const GROUPS = {
  wild: [SUITES.wild, ['auto', ...STRONG, 'et-gp-ucb', 'random'], { runs: 16, tune: 2 }],
  'drifting-arms': [SUITES.drifting.filter((env) => !isBox(env) && !isLinear(env)), QUICK],
  'drifting-linear': [
    SUITES.drifting.filter(isLinear),
    ['auto', 'd-lin-ucb:shared=true', ...DRIFTING_GPS, 'w-gp-ucb', 'et-gp-ucb', 'hoo', 'discounted-ucb', 'random'],
  ],
  'drifting-boxes': [
    SUITES.drifting.filter(isBox),
    ['auto', 'w-dbo', ...DRIFTING_GPS, 'et-gp-ucb', 'gp-ucb', 'hoo', 'sw-ucb', 'random'],
  ],
  // scaled-v0 is paper-v0 in other units.
  suite: [
    SUITES.suite.filter((env) => env !== 'scaled-v0'),
    ALL.filter((id) => !['best-arm-oracle', 'w-dbo', ...LINEAR].includes(id)),
  ],
  field: [SUITES.field, QUICK],
  classic: [SUITES.classic, QUICK],
  traffic: [SUITES.traffic, ['auto', ...LINEAR, 'thompson', 'discounted-ucb', 'random']],
};

const onProgress = ({ done, total }) => done % 10_000 === 0 && console.error(`${done}/${total} episodes`);

async function resultsOf(name, options) {
  const out = pathOf(`driftgym-results/leaderboard/${name.replace(/\W/g, '-')}`);
  const results = await compare({ timeout: 3600, out, onProgress, ...options });
  if (results.failures.length > 0) throw new Error(JSON.stringify(results.failures));
  return results;
}

const named = Object.keys(GROUPS).filter((name) => process.argv.includes(name));
for (const name of named.length > 0 ? named : Object.keys(GROUPS)) {
  const [envs, agents, { runs, tune } = USUAL] = GROUPS[name];
  const tuned = await resultsOf(name, { envs, agents, runs, tune });
  for (const env of envs)
    await widenIn(env, tuned, bestRivalIn, (agent) => resultsOf(env, { envs: [env], agents: [agent], runs, tune }));
  // The defaults that gave way play the reported seeds too, to show whether tuning did harm.
  const untuned = [];
  for (const env of envs) {
    const replaced = tuned.tuning.filter((one) => one.env === env && !one.keptDefault).map(({ agent }) => agent);
    if (replaced.length > 0) untuned.push(...(await resultsOf(env, { envs: [env], agents: replaced, runs })).results);
  }
  await publish('leaderboard.md', name, summaryOf(tuned, untuned));
  await publish('results.md', name, detailsOf(tuned, untuned));
}
