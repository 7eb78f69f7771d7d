// How cost grows with the horizon, the arms, the threads and the size of users' files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRandom } from 'driftgym/core';
import { makeEnv } from 'driftgym/envs';
import {
  BIN,
  MACHINE,
  isWanted,
  median,
  microsecondsPerStep,
  node,
  publish,
  round,
  seconds,
  table,
} from './measure.js';

const folder = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
let outs = 0;
const command = (line) => node([BIN, ...line.split(' '), '--out', `out${++outs}`], folder);
const thrice = (measure) => median([measure(), measure(), measure()]);
const rows = [];
const ratio = (what, small, large, unit) =>
  rows.push([what, `${round(small)} → ${round(large)} ${unit}`, round(large / small)]);

for (const [id, runs] of [
  ['stationary-v0', 3],
  ['cube-v0', 1],
]) {
  for (const agent of ['gp-ucb', 'gp-ucb-cpd', 'auto'].filter(isWanted)) {
    const many = id === 'cube-v0' || agent === 'auto' ? runs : 20 * runs;
    const cost = (horizon, count) => microsecondsPerStep(() => makeEnv(id, { horizon, segments: 1 }), agent, count);
    cost(2400, many);
    ratio(
      `A step of \`${agent}\` on \`${id}\`, no change: horizon 2,400 → 24,000`,
      cost(2400, 4 * many),
      cost(24_000, many),
      'µs',
    );
  }
}
for (const [id, agent, counts] of [
  ['paper-v0', 'gp-ucb-cpd', [1000, 10_000, 100_000]],
  ['paper-v0', 'auto', [10_000, 100_000]],
  ['plane-v0', 'gp-ucb-cpd', [100, 316]],
].filter(([, agent]) => isWanted(agent))) {
  const quick = id === 'paper-v0' && agent !== 'auto';
  const costs = counts.map((points) =>
    microsecondsPerStep(() => makeEnv(id, { points }), agent, quick ? 1e6 / points : 2),
  );
  const arms = (i) => makeEnv(id, { points: counts[i] }).space.size.toLocaleString('en');
  costs
    .slice(1)
    .forEach((cost, i) =>
      ratio(`A step of \`${agent}\` on \`${id}\`: ${arms(i)} → ${arms(i + 1)} arms`, costs[i], cost, 'µs'),
    );
}

/** Adds the rows of the command, and returns some sizes. */
function commandCosts() {
  const studies = Array.from({ length: 7 }, () => [command('paper --workers 2'), command('paper --workers 1')]);
  ratio(
    "The paper's study, start to report, median of 7: 2 threads → 1",
    ...[0, 1].map((i) => median(studies.map((pair) => pair[i].seconds))),
    's',
  );
  const startUp = (...args) =>
    1000 * median(Array.from({ length: 21 }, () => seconds(() => execFileSync(process.execPath, args))));
  writeFileSync(join(folder, 'empty.js'), '');
  ratio('An empty Node program → `driftgym --help`', startUp(join(folder, 'empty.js')), startUp(BIN, '--help'), 'ms');

  const [few, many] = [256, 2560].map((runs) =>
    command(`compare --env paper-v0 --agent gp-ucb-cpd --agent random --runs ${runs}`),
  );
  ratio('Time of `compare`: 256 → 2,560 runs', few.seconds, many.seconds, 's');
  ratio('Memory of `compare`: 256 → 2,560 runs', few.megabytes, many.megabytes, 'MB');

  const random = createRandom(1);
  const write = (name, head, count, row) =>
    writeFileSync(join(folder, name), [head, ...Array.from({ length: count }, (_, i) => row(i))].join('\n'));
  const detect = (count) => {
    write('log.csv', 'x,y', count, (i, x = 5 * random()) => [
      x,
      Math.sin(x + Math.floor((3 * i) / count)) + 0.3 * random.normal(),
    ]);
    return thrice(() => command('detect log.csv --x x --y y').seconds);
  };
  ratio('`detect`: 10,000 → 100,000 rows', detect(10_000), detect(100_000), 's');

  const arms = Array.from({ length: 100 }, (_, arm) => arm);
  write('table.csv', ['time', ...arms.map((arm) => `a${arm}`)], 100_000, (i) => [
    i,
    ...arms.map((arm) => (arm / 50 + random.normal()).toFixed(3)),
  ]);
  const replay = command('compare --data table.csv --agent gp-ucb-cpd --agent random --runs 2');
  command('compare --env suite --agent auto --agent gp-ucb-cpd --agent random --runs 2');
  return [
    [
      "Peak memory of the paper's study, on 2 threads",
      `${round(Math.max(...studies.map(([two]) => two.megabytes)))} MB`,
    ],
    ['Replay of 100,000 rows × 100 arms, 4 episodes', `${round(replay.megabytes)} MB, ${round(replay.seconds)} s`],
    [
      'Report of 3 agents on the whole suite',
      `${round(statSync(join(folder, `out${outs}/report.html`)).size / 1e6)} MB`,
    ],
  ];
}

const sizes = isWanted('command') ? commandCosts() : [];
rmSync(folder, { recursive: true });
await publish(
  'speed.md',
  'scaling',
  `${table(['What grows', 'Cost', 'Ratio'], rows)}\n\n${table(['What', 'Size'], sizes)}\n\nOn ${MACHINE}.`,
);
