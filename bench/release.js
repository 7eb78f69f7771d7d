// A step of auto here and at the last release. It needs the git history, and installs that commit in a temporary folder.
import { execSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MACHINE, node, pathOf, publish, round, seconds, table } from './measure.js';

const [RELEASE, ROUNDS] = ['f61e30c', 3];
/** The episodes of one round. */
const WORLDS = { 'paper-v0': 24, 'clicks-v0': 6, 'drift-v0': 2, 'moving-peaks-v0': 1 };

async function microsecondsPerStep(root, id, turn) {
  const [{ runEpisode }, { makeEnv }, { auto }] = await Promise.all(
    ['core', 'envs', 'agents'].map((name) => import(pathToFileURL(join(root, `packages/${name}/dist/index.js`)))),
  );
  const [env, runs] = [makeEnv(id), WORLDS[id]];
  const total = seconds(() => {
    for (let run = 0; run < runs; run++) runEpisode({ env, agent: auto(), seed: turn * runs + run }).subscribe();
  });
  return (1e6 * total) / runs / env.horizon;
}

if (process.argv[2] === '--case') {
  const [root, id, turn] = process.argv.slice(3);
  console.log(await microsecondsPerStep(root, id, Number(turn)));
} else {
  const old = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
  execSync(`git archive ${RELEASE} | tar -x -C "${old}"`, { cwd: pathOf('') });
  execSync('npm ci', { cwd: old, stdio: 'ignore' });
  const rows = Object.keys(WORLDS).map((id) => {
    const means = [0, 0];
    for (let turn = 0; turn < ROUNDS; turn++)
      for (const [side, root] of [old, pathOf('')].entries())
        means[side] += Number(node([pathOf('bench/release.js'), '--case', root, id, String(turn)]).stdout) / ROUNDS;
    return [`\`${id}\``, ...[...means, means[1] / means[0]].map(round)];
  });
  rmSync(old, { recursive: true });
  await publish(
    'speed.md',
    'release',
    `${table(['A step of `auto` on', `µs at ${RELEASE}`, 'µs now', 'Ratio'], rows)}\n\nMeans of ${ROUNDS} rounds on ${MACHINE}.`,
  );
}
