import {
  InputError,
  formatOptions,
  functionField,
  parseOptions,
  refuse,
  requireSingle,
  type ContextFields,
  type Step,
} from '#core';
import { endPython, importFactory, messageWithStack } from '#loader';
import type { AgentInput, Options } from '#loader/subject';
import { Folder } from '#pages';
import { tableSource } from '../load/table-source.js';
import type { Job, JobOutcome } from '../plan/job.js';
import { DELAY, RUN_FIELDS, type RunOptions } from '../plan/run-options.js';
import type { Participant, Source } from '../plan/source.js';
import { playJob, type Watcher } from '../play/play.js';
import { describe } from '../play/tasks.js';
import { EPISODE_FILE_NAMES } from '../report/file-names.js';
import { Cell } from '../results/cell.js';
import type { Results } from '../results/results.js';
import { summarise } from '../results/summarise.js';
import { draftsOf, type EnvInput, type Role } from './drafts.js';
import { labelOf } from './participants.js';

/** The arguments of {@link playEpisode}. */
export interface PlayOptions extends Pick<RunOptions, 'onMessage'> {
  /** One environment. */
  readonly env: EnvInput;
  /** One agent. */
  readonly agent: AgentInput;
  /** The seed. Default 0. */
  readonly seed?: number;
  /** Shows every reward this many steps late. */
  readonly delay?: number;
  /** A folder for the episode's picture. Default: nothing is written. */
  readonly out?: string;
  /** The seconds to wait for an agent that answers by a promise, or from Python. Default: no limit. */
  readonly timeout?: number;
  /** Called after each step, with the fields of the world's contexts. */
  readonly onStep?: (step: Step, contextFields: ContextFields) => void;
}

const FIELDS = {
  seed: RUN_FIELDS.seed,
  delay: DELAY,
  out: RUN_FIELDS.out,
  timeout: { ...RUN_FIELDS.timeout, fallback: undefined },
  onMessage: RUN_FIELDS.onMessage,
  onStep: functionField<NonNullable<PlayOptions['onStep']>>('steps'),
};

/** A user's code is loaded here alone, so that it prints and stops at a breakpoint once. */
export async function sourceOf(input: EnvInput | AgentInput, role: Role): Promise<Source> {
  const [{ subject, axes }, ...others] = draftsOf([input], role);
  if (others.length > 0) refuse('run', role, 'one environment, and not a suite', input);
  requireSingle('run', axes);
  if ('data' in subject) return tableSource(subject);
  if ('id' in subject) await describe(subject, role);
  if ('kind' in subject) return subject;
  await importFactory(subject.path).catch((error: unknown) => {
    throw new InputError(messageWithStack(error), { cause: error });
  });
  return { kind: 'module', ...subject, hash: '', code: {} };
}

async function playWithin(job: Job, watcher: Watcher, timeout: number | undefined): Promise<JobOutcome> {
  if (timeout === undefined) return playJob(job, { watcher });
  const [late, progress] = [new AbortController(), new Int32Array(2)];
  const milliseconds = Math.min(1000 * timeout, 2 ** 31 - 1);
  const timer = setTimeout(() => late.abort(new Error(`timed out: no answer within ${timeout} s`)), milliseconds);
  const onStep = (step: Step): void => (timer.refresh(), watcher.onStep(step));
  return playJob(job, { watcher: { ...watcher, onStep }, progress, stop: late.signal }).finally(() =>
    clearTimeout(timer),
  );
}

/**
 * Plays one episode on the calling thread, where prints and a debugger work: all that `driftgym run` does. It returns
 * what {@link compare} would for that one run.
 */
export async function playEpisode(options: PlayOptions): Promise<Results> {
  const { env: envInput, agent: agentInput, ...rest } = options ?? {};
  const { seed, delay, out, timeout, onMessage, onStep = (): void => {} } = parseOptions('run', FIELDS, rest);
  let folder: Folder | undefined;
  try {
    const [env, agent] = [{ ...(await sourceOf(envInput, 'env')), delay }, await sourceOf(agentInput, 'agent')];
    if (env.kind === 'table') onMessage?.(`Read ${env.path}: ${env.table.summary}.`);
    if (out !== undefined) folder = await Folder.open(out, EPISODE_FILE_NAMES, onMessage);
    let met: { name?: string; horizon: number; contextFields: ContextFields } = { horizon: 1, contextFields: {} };
    const watcher: Watcher = {
      onStep: (step) => onStep(step, met.contextFields),
      onStart: ({ horizon, contextFields = {} }, { name }) => (met = { name, horizon, contextFields }),
    };
    const outcome = await playWithin({ env, agent, seed, trace: true, picture: out !== undefined }, watcher, timeout);
    const named = (source: Source, name?: string): Participant => ({
      source,
      label: labelOf(source, name, formatOptions(source.options as Options)),
    });
    const cell = new Cell({ ...named(env), horizon: met.horizon }, named(agent, met.name), seed, 1);
    if ('failure' in outcome) cell.fail(seed, outcome.failure);
    else cell.add(seed, outcome.record);
    const results = summarise([cell], [], { seed, runs: 1, envs: [cell.env] });
    folder?.publish((await import('../report/episode.js')).episodeFiles(results, cell));
    return results;
  } finally {
    folder?.close();
    await endPython();
  }
}
