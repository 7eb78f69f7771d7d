import { join } from 'node:path';
import { InputError } from '#core';
import {
  compare,
  describeFailure,
  formatPaperResults,
  formatResults,
  runPaper,
  type PaperOptions,
  type Results,
  type RewardFileOptions,
  type RunOptions,
} from '#lab';
import { progressDisplay } from './progress.js';
import { say } from './say.js';

type RunFlags = RunOptions & { out: string; json?: boolean };

async function runAndPrint<Found extends Results>(
  { json, ...flags }: RunFlags,
  run: (options: RunOptions) => Promise<Found>,
  format: (results: Found) => string,
): Promise<number> {
  const display = progressDisplay();
  process.once('SIGINT', () => {
    display.stop();
    say(`Interrupted. Finished episodes are in ${flags.out}: the same command goes on from there.`);
    // An exit would wait for a thread in a loop of its own.
    process.kill(process.pid, 'SIGINT');
  });
  const results = await run({ ...flags, onProgress: display.update, onMessage: say }).finally(display.stop);
  console.log(json ? JSON.stringify(results) : format(results));
  for (const failure of results.failures) say(describeFailure(failure));
  say(`Report: ${join(flags.out, 'report.html')}`);
  return results.failures.length > 0 ? 1 : 0;
}

export async function paperCommand(flags: RunFlags & PaperOptions): Promise<number> {
  return runAndPrint(flags, runPaper, formatPaperResults);
}

export async function compareCommand(
  flags: RunFlags & RewardFileOptions & { env?: string[]; agent: string[]; data?: string },
): Promise<number> {
  const { env = [], agent, data, runs, seed, workers, out, json, queue, timeout, ...reading } = flags;
  if (data === undefined && env.length === 0) throw new InputError('compare needs --env or --data. See driftgym list.');
  const [stray] = Object.keys(reading);
  if (data === undefined && stray)
    throw new InputError(`--${stray.replace('headerLine', 'header-line')} goes with --data`);
  const envs = data === undefined ? env : [...env, { data, ...reading }];
  return runAndPrint(
    { runs, seed, workers, out, json, queue, timeout },
    (options) => compare({ ...options, envs, agents: agent }),
    formatResults,
  );
}
