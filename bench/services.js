// auto in a long calm, and the size of its snapshot.
import { compare } from 'driftgym';
import { auto } from 'driftgym/agents';
import { makeEnv } from 'driftgym/envs';
import { pathOf, publish, regretOf, round } from './measure.js';

// A few runs that settle on the wrong peak weigh much in a long calm, so its mean needs many.
const CALM_RUNS = 256;
const out = pathOf('driftgym-results/services');
const plusMinus = ({ regret: { mean, high } }) => `${round(mean)} ±${round(high - mean)}`;

const envs = [3000, 30_000].map((horizon) => `stationary-v0:noise=2,horizon=${horizon}`);
const [short, long] = (await compare({ envs, agents: ['auto'], runs: CALM_RUNS, out })).results;
const agent = auto();
regretOf(makeEnv('clicks-v0', { arms: 50, horizon: 1_000_000, segments: 20 }), agent, 0);
const kilobytes = JSON.stringify(agent.snapshot()).length / 1000;

await publish(
  'auto.md',
  'services',
  `On ${CALM_RUNS} seeds of \`stationary-v0:noise=2\`, regret is ${plusMinus(short)} after 3,000 steps and ${plusMinus(long)} after 30,000. After a million steps of \`clicks-v0\` with 50 arms and 20 segments, the snapshot has ${round(kilobytes)} kB.`,
);
