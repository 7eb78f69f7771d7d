// auto in a long calm, and the size of its snapshot.
import { compare } from 'driftgym';
import { auto } from 'driftgym/agents';
import { makeEnv } from 'driftgym/envs';
import { pathOf, publish, regretOf, round } from './measure.js';

// A few runs that settle on the wrong peak weigh much in a long calm, so its mean needs many.
const CALM_RUNS = 128;
const out = pathOf('driftgym-results/services');
const plusMinus = ({ regret: { mean, high } }) => `${round(mean)} ±${round(high - mean)}`;

const envs = [3000, 30_000].map((horizon) => `stationary-v0:noise=2,horizon=${horizon}`);
const [short, long] = (await compare({ envs, agents: ['auto'], runs: CALM_RUNS, out })).results;
const [young, old] = [100_000, 1_000_000].map((horizon) => {
  const agent = auto();
  regretOf(makeEnv('clicks-v0', { arms: 50, horizon, segments: horizon / 10_000 }), agent, 0);
  return round(JSON.stringify(agent.snapshot()).length / 1000);
});

await publish(
  'auto.md',
  'services',
  `On ${CALM_RUNS} seeds of \`stationary-v0:noise=2\`, regret is ${plusMinus(short)} after 3,000 steps and ${plusMinus(long)} after 30,000. On \`clicks-v0\` with 50 arms and a change in each 10,000 steps, the snapshot has ${young} kB after 100,000 steps and ${old} kB after a million.`,
);
