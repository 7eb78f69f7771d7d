// What each approximation does to regret, paired by seed against its exact or larger form.
import { compare } from 'driftgym';
import { publish, round, table } from './measure.js';

const CASES = [
  ['Thinned tails', 'paper-v0:horizon=24000', 'gp-ucb-cpd', 'tails=all', 64],
  ['Thinned tails', 'small-v0:horizon=24000', 'gp-ucb-cpd', 'tails=all', 64],
  ['A basis of 256 points', 'cube-v0', 'gp-ucb-cpd', 'maxRank=1024', 16],
  ['A basis of 256 points', 'cube-v0', 'restart-oracle', 'maxRank=1024', 16],
  ['A basis of 512 points', 'plane-v0:horizon=2400,segments=1', 'gp-ucb', 'maxRank=1024', 8],
  ['Stale weights', 'paper-v0', 'w-gp-ucb', 'staleness=1', 64],
  ['Stale weights', 'plane-v0', 'w-gp-ucb', 'staleness=1', 16],
];

const rows = [];
for (const [what, env, agent, option, runs] of CASES) {
  const { results, comparisons } = await compare({ envs: [env], agents: [agent, `${agent}:${option}`], runs });
  const { mean, low, high } = comparisons[0].difference;
  rows.push([
    what,
    `\`${agent}\` on \`${env}\``,
    runs,
    round(results[0].regret.mean),
    `\`${option}\``,
    `${mean.toFixed(0)} (${low.toFixed(0)} to ${high.toFixed(0)})`,
  ]);
}
await publish(
  'speed.md',
  'approximations',
  table(['Approximation', 'Setting', 'Runs', 'Regret', 'Against', 'Extra regret (95%)'], rows),
);
