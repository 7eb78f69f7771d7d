// The agents of the first release on the whole suite, here and at that commit: their time, and their regrets by seed.
// It needs the git history, and installs that commit in a temporary folder.
import { execFileSync, execSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { meanInterval } from 'driftgym';
import { MACHINE, pathOf, publish, round, table } from './measure.js';

const [RELEASE, ROUNDS, SEEDS] = ['ac97934', 2, 2];
const entryOf = (root, name) => import(pathToFileURL(join(root, `packages/${name}/dist/index.js`)));

/** Seed by seed and world by world, as `compare` plays them. */
async function play(root, ids, firstSeed) {
  const [core, { SUITE, makeEnv }, { makeAgent }] = await Promise.all(
    ['core', 'envs', 'agents'].map((name) => entryOf(root, name)),
  );
  const tallies = ids.map(() => ({ seconds: 0, regrets: [] }));
  for (let seed = firstSeed; seed < firstSeed + SEEDS; seed++) {
    for (const env of SUITE) {
      ids.forEach((id, i) => {
        const start = performance.now();
        let regret = 0;
        core
          .runEpisode({ env: makeEnv(env), agent: makeAgent(id), seed })
          .pipe(core.cumulativeRegret())
          .subscribe((value) => (regret = value));
        tallies[i].seconds += (performance.now() - start) / 1000;
        tallies[i].regrets.push(regret);
      });
    }
  }
  return tallies;
}

if (process.argv[2] === '--case') {
  const [root, ids, firstSeed] = process.argv.slice(3);
  console.log(JSON.stringify(await play(root, ids.split(','), Number(firstSeed))));
} else {
  const old = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
  execSync(`git archive ${RELEASE} | tar -x -C "${old}"`, { cwd: pathOf('') });
  execSync('npm ci', { cwd: old, stdio: 'ignore' });
  const ids = (await entryOf(old, 'agents')).listAgents().map(({ id }) => id);
  const measure = (root, turn) =>
    JSON.parse(
      execFileSync(process.execPath, [
        pathOf('bench/suite-speed.js'),
        '--case',
        root,
        ids.join(),
        String(SEEDS * turn),
      ]),
    );
  const rounds = Array.from({ length: ROUNDS }, (_, turn) => [measure(old, turn), measure(pathOf(''), turn)]);
  rmSync(old, { recursive: true });
  const secondsOf = (side, indices) =>
    rounds.flatMap((pair) => indices.map((i) => pair[side][i].seconds)).reduce((a, b) => a + b) / ROUNDS / SEEDS;
  const timesOf = (indices) =>
    [secondsOf(0, indices), secondsOf(1, indices)]
      .flatMap((time, side, both) => (side ? [time, both[0] / time] : time))
      .map(round);
  const rows = ids.map((id, i) => {
    const logs = rounds.flatMap(([before, after]) =>
      after[i].regrets.map((regret, k) => Math.log((regret + 1) / (before[i].regrets[k] + 1))),
    );
    const [mean, low, high] = ['mean', 'low', 'high'].map((end) => Math.exp(meanInterval(logs)[end]).toFixed(2));
    return [`\`${id}\``, ...timesOf([i]), logs.some(Boolean) ? `${mean} (${low} to ${high})` : 'the same'];
  });
  await publish(
    'speed.md',
    'suite',
    `${table(['Twelve episodes', `Seconds at ${RELEASE}`, 'Now', '× as fast', 'Regret now ÷ then (95%)'], [...rows, ['All', ...timesOf([...ids.keys()]), '']])}\n\nMeans of ${ROUNDS * SEEDS} seeds on ${MACHINE}. The first agent on a seed pays for drawing its world.`,
  );
}
