// Whether `probe` finds planted flaws, and leaves a sound agent alone. It also draws the README's picture.
// node bench/probe.js [--write]
import { copyFileSync } from 'node:fs';
import { compare, probe } from 'driftgym';
import { pathOf, publish, round, table } from './measure.js';
import { FLAWS, SOUND } from './planted-agent.js';

const [PLANTED, TWINS, REPLAYS] = [pathOf('bench/planted-agent.js'), 20, 32];

const rows = [];
for (const flaw of Object.keys(FLAWS)) {
  const agent = `${PLANTED}:flaw=${flaw}`;
  const { failures } = await probe({ agent, against: [SOUND] });
  const envs = failures.map(({ env }) => env);
  const { comparisons = [] } = envs.length > 0 ? await compare({ envs, agents: [agent, SOUND], runs: REPLAYS }) : {};
  const shown = comparisons.filter(({ difference }) => difference.low > 0);
  console.error(failures.map(({ sentence }) => sentence).join('\n'));
  rows.push([`\`${flaw}\``, failures.length, failures.length > 0 ? round(failures[0].ratio) : '–', shown.length]);
}
let accused = 0;
for (let seed = 0; seed < TWINS; seed++)
  accused += Number((await probe({ agent: PLANTED, against: [SOUND], seed })).failures.length > 0);

await publish(
  'probe.md',
  'planted',
  `${table(['Flaw', 'Failures found', 'Largest ratio', `Shown again on ${REPLAYS} new seeds`], rows)}\n\nA twin with no flaw was accused in ${accused} of ${TWINS} runs.`,
);

const out = pathOf('driftgym-results/readme');
console.log((await probe({ agent: pathOf('examples/my-agent.ts'), out })).failures[0].sentence);
if (process.argv.includes('--write')) copyFileSync(`${out}/failure-1.svg`, pathOf('docs/images/failure.svg'));
