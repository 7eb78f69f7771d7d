// auto without each of its parts, on every kind of world: node bench/auto.js [TABLE...]
// A TABLE is a folder with rewards.csv, or a file of times whose first column is `slice`.
import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { from, lastValueFrom, mergeMap, toArray } from 'rxjs';
import { readRewards } from 'driftgym';
import { auto } from 'driftgym/agents';
import { SUITES, makeEnv, replayEnvironment } from 'driftgym/envs';
import { meanOf } from '#core';
import { PARTS } from '../packages/agents/dist/auto/parts.js';
import { pathOf, regretOf, table } from './measure.js';
import { runTimes, underDailyLevel } from './worlds.js';

const RUNS = 8;
/** One repeats `paper-v0` in other units, and the other would take as long as all the rest. */
const LEFT_OUT = ['scaled-v0', 'moving-peaks-v0'];
const paths = process.argv.slice(2).filter((argument) => !argument.startsWith('--'));

function replayed(path) {
  const { rewards } = path.endsWith('.csv')
    ? readRewards(path, { time: 'slice', minimize: true })
    : readRewards(join(path, 'rewards.csv'));
  return replayEnvironment({ rewards: rewards.slice(0, 2100) });
}

const suite = (name) => SUITES[name].filter((id) => !LEFT_OUT.includes(id)).map((id) => [id, () => makeEnv(id)]);
const GROUPS = Object.entries({
  Suite: suite('suite'),
  Field: suite('field'),
  Classic: suite('classic'),
  'Daily level': ['clicks-v0', 'latency-v0'].map((id) => [`${id} with a level`, () => underDailyLevel(makeEnv(id))]),
  'Run times': [['run times', runTimes]],
  'Real tables': paths.map((path) => [basename(path), () => replayed(path)]),
}).filter(([, worlds]) => worlds.length > 0);

const geometricMean = (values) => Math.exp(meanOf(values.map(Math.log)));
const asked = process.argv.find((argument) => argument.startsWith('--without='))?.slice('--without='.length);

if (asked) {
  const options = asked === 'nothing' ? {} : { without: asked };
  const regret = (env) => meanOf(Array.from({ length: RUNS }, (_, seed) => regretOf(env, auto(options), seed)));
  console.log(JSON.stringify(GROUPS.map(([, worlds]) => worlds.map(([, create]) => regret(create())))));
} else {
  async function measure(part) {
    const { stdout } = await promisify(execFile)(process.execPath, [
      pathOf('bench/auto.js'),
      `--without=${part}`,
      ...paths,
    ]);
    return [part, JSON.parse(stdout)];
  }
  const regrets = new Map(
    await lastValueFrom(from(['nothing', ...PARTS]).pipe(mergeMap(measure, availableParallelism()), toArray())),
  );
  const names = GROUPS.flatMap(([, worlds]) => worlds.map(([name]) => name));
  const rows = PARTS.map((part) => {
    const ratios = regrets.get(part).map((group, g) => group.map((regret, w) => regret / regrets.get('nothing')[g][w]));
    const worst = Math.max(...ratios.flat());
    const means = [...ratios, ratios.flat()].map((group) => geometricMean(group).toFixed(2));
    return [`\`${part}\``, ...means, `${worst.toFixed(1)} on ${names[ratios.flat().indexOf(worst)]}`];
  });
  console.log(table(['Without', ...GROUPS.map(([name]) => name), 'All', 'Worst'], rows));
}
