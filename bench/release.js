// A step here and at the last release: node bench/release.js [STREAM...], with the files that bench/streams.js takes.
// It needs the git history, and installs that commit in a temporary folder.
import { execSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MACHINE, node, pathOf, round, seconds, table } from './measure.js';
import { playStream } from './streams.js';

const [RELEASE, ROUNDS] = ['7580f23', 3];
/** An agent, a world, the episodes of one round, and any options. */
const CASES = [
  ['auto', 'paper-v0', 24],
  ['auto', 'clicks-v0', 6],
  ['auto', 'drift-v0', 2],
  ['auto', 'moving-peaks-v0', 1],
  ['gp-ucb-cpd', 'plane-v0', 24],
  ['gp-ucb-cpd', 'plane-v0', 4, { points: 100 }],
  ['gp-ucb-cpd', 'plane-v0', 1, { points: 316 }],
];

/** A case is one of those, or a stream's path. */
async function microsecondsPerStep(root, which, turn) {
  const [{ runEpisode }, { makeEnv }, { makeAgent }, { createTuner }] = await Promise.all(
    ['core', 'envs', 'agents', 'tuner'].map(
      (name) => import(pathToFileURL(join(root, `packages/${name}/dist/index.js`))),
    ),
  );
  if (typeof which === 'string') return playStream(createTuner, which, turn).mean;
  const [agent, id, runs, options] = which;
  const env = makeEnv(id, options);
  const total = seconds(() => {
    for (let run = 0; run < runs; run++)
      runEpisode({ env, agent: makeAgent(agent), seed: turn * runs + run }).subscribe();
  });
  return (1e6 * total) / runs / env.horizon;
}

function nameOf(which) {
  if (typeof which === 'string') return `the tuner on ${basename(which)}`;
  const [agent, id, , options] = which;
  return `\`${agent}\` on \`${id}${options ? `:points=${options.points}` : ''}\``;
}

if (process.argv[2] === '--case') {
  const [root, which, turn] = process.argv.slice(3);
  console.log(await microsecondsPerStep(root, JSON.parse(which), Number(turn)));
} else {
  const old = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
  execSync(`git archive ${RELEASE} | tar -x -C "${old}"`, { cwd: pathOf('') });
  execSync('npm ci', { cwd: old, stdio: 'ignore' });
  const rows = [...CASES, ...process.argv.slice(2)].map((which) => {
    const means = [0, 0];
    for (let turn = 0; turn < ROUNDS; turn++)
      for (const [side, root] of [old, pathOf('')].entries())
        means[side] +=
          Number(node([pathOf('bench/release.js'), '--case', root, JSON.stringify(which), String(turn)]).stdout) /
          ROUNDS;
    return [nameOf(which), ...[...means, means[1] / means[0]].map(round)];
  });
  rmSync(old, { recursive: true });
  console.log(
    `${table(['A step of', `µs at ${RELEASE}`, 'µs now', 'Ratio'], rows)}\n\nMeans of ${ROUNDS} rounds on ${MACHINE}.`,
  );
}
