// auto on the suites field and classic, in a long calm, and the size of its snapshot.
import { compare } from 'driftgym';
import { auto } from 'driftgym/agents';
import { makeEnv } from 'driftgym/envs';
import { pathOf, publish, regretOf, round, table } from './measure.js';

const RUNS = 32;
// A few runs that settle on the wrong peak weigh much in a long calm, so its mean needs many.
const CALM_RUNS = 256;
const out = pathOf('driftgym-results/services');
const resultsOf = async (envs, agents, runs = RUNS) => (await compare({ envs, agents, runs, out })).results;
const plusMinus = ({ regret: { mean, high } }) => `${round(mean)} ±${round(high - mean)}`;

const DISCOUNTS = [0.99, 0.999, 0.9995, 0.9999, 1];
const rows = [];
for (const suite of ['field', 'classic']) {
  const results = await resultsOf([suite], ['auto', 'random', ...DISCOUNTS.map((one) => `thompson:discount=${one}`)]);
  for (const env of new Set(results.map((result) => result.env))) {
    const [own, random, ...rivals] = results.filter((result) => result.env === env);
    const rival = rivals.reduce((a, b) => (b.regret.mean < a.regret.mean ? b : a));
    rows.push([`\`${env}\``, round(random.regret.mean), plusMinus(rival), plusMinus(own)]);
  }
}

const [short, long] = await resultsOf(
  [3000, 30_000].map((horizon) => `stationary-v0:noise=2,horizon=${horizon}`),
  ['auto'],
  CALM_RUNS,
);
const agent = auto();
regretOf(makeEnv('clicks-v0', { arms: 50, horizon: 1_000_000, segments: 20 }), agent, 0);
const kilobytes = JSON.stringify(agent.snapshot()).length / 1000;

await publish(
  'auto.md',
  'services',
  [
    table(['Environment', '`random`', `\`thompson\`, best of ${DISCOUNTS.length} discounts`, '`auto`'], rows),
    `On ${CALM_RUNS} seeds of \`stationary-v0:noise=2\`, regret is ${plusMinus(short)} after 3,000 steps and ${plusMinus(long)} after 30,000. After a million steps of \`clicks-v0\` with 50 arms and 20 segments, the snapshot has ${round(kilobytes)} kB.`,
  ].join('\n\n'),
);
