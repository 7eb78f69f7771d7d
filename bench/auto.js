// auto without each of its parts. Its constants were chosen on seeds from 10,000 up.
import { compare } from 'driftgym';
import { meanOf } from '#core';
import { pathOf, publish, table } from './measure.js';

const out = pathOf('driftgym-results/auto');
const means = async (envs, agents, runs) => (await compare({ envs, agents, runs, out })).results;
const geometricMean = (values) => Math.exp(meanOf(values.map(Math.log)));

const PARTS = ['outliers', 'shifts', 'drift', 'patrol', 'refits'];
const ENVS = ['paper-v0', 'noisy-v0', 'small-v0', 'outliers-v0', 'rough-v0', 'hidden-v0', 'drift-v0'];
const columns = [];
for (const env of ENVS)
  columns.push(
    (await means([env], ['auto', ...PARTS.map((part) => `auto:without=${part}`)], 64)).map(({ regret }) => regret.mean),
  );
const ablation = ['nothing', ...PARTS].map((part, i) => [
  part,
  ...columns.map((column) => column[i].toFixed(0)),
  geometricMean(columns.map((column) => column[i] / column[0])).toFixed(2),
]);
await publish(
  'auto.md',
  'ablation',
  table(['Without', ...ENVS.map((env) => env.replace('-v0', '')), 'Mean ratio'], ablation),
);
