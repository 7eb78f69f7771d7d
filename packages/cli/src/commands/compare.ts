import { join } from 'node:path';
import {
  compare,
  formatPaperResults,
  formatResults,
  runPaper,
  type CompareOptions,
  type PaperOptions,
  type Results,
  type RunOptions,
} from '#lab';
import { describeFailure } from '#lab/parts';
import type { Labels } from '../labels.js';
import { withProgress } from './progress.js';
import { say } from './say.js';
import { envsOf, type WorldFlags } from './worlds.js';

type RunFlags = RunOptions & { out: string; json?: boolean };

async function runAndPrint<Found extends Results>(
  { json, ...flags }: RunFlags,
  run: (options: RunOptions) => Promise<Found>,
  format: (results: Found) => string,
): Promise<number> {
  const results = await withProgress(flags, run);
  console.log(json ? JSON.stringify(results) : format(results));
  for (const line of results.failures.flatMap(describeFailure)) say(line);
  say(`Report: ${join(flags.out, 'report.html')}`);
  return results.failures.length > 0 ? 1 : 0;
}

export async function paperCommand(flags: RunFlags & PaperOptions): Promise<number> {
  return runAndPrint(flags, runPaper, formatPaperResults);
}

type CompareFlags = RunFlags &
  WorldFlags &
  Pick<CompareOptions, 'tune' | 'delay' | 'axis' | 'math' | 'pdf'> & { agent: string[]; labels: Labels };

export async function compareCommand(flags: CompareFlags): Promise<number> {
  const {
    agent,
    labels,
    tune,
    delay,
    axis,
    math,
    pdf,
    runs,
    seed,
    workers,
    out,
    fresh,
    json,
    queue,
    timeout,
    ...worlds
  } = flags;
  const worldLabels = [...labels.env, ...labels.data];
  const envs = envsOf('compare', worlds).map((env, i) =>
    worldLabels[i] === undefined ? env : { env, label: worldLabels[i] },
  );
  const agents = agent.map((spec, i) =>
    labels.agent[i] === undefined ? spec : { agent: spec, label: labels.agent[i] },
  );
  return runAndPrint(
    { runs, seed, workers, out, fresh, json, queue, timeout },
    (options) => compare({ ...options, envs, agents, tune, delay, axis, math, pdf }),
    formatResults,
  );
}
