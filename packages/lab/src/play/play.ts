import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { lastValueFrom, tap } from 'rxjs';
import {
  DetectionTally,
  EpisodeError,
  closingAfter,
  messageOf,
  regretOf,
  runEpisode,
  wrapping,
  type AgentContext,
  type AsyncAgent,
  type Environment,
  type Oracle,
  type Own,
  type Prior,
  type Step,
  type Told,
} from '#core';
import { isFile, stackOf, warnOfUnread } from '#loader';
import { createAgent, createEnv } from '../load/instantiate.js';
import { curveSteps, type EpisodeRecord, type Job, type JobFailure, type JobOutcome } from '../plan/job.js';
import { MetricTally } from './metric-tally.js';
import { axisOf, paintTruth } from './picture.js';

/** Follows an episode on the same thread. */
export interface Watcher {
  onStart(env: Environment, agent: AsyncAgent): void;
  onStep(step: Step): void;
}

interface Staging {
  /** The step under way and a count of other work, for a watchdog on another thread. */
  readonly progress: Int32Array;
  readonly stop?: AbortSignal;
  readonly watcher?: Watcher;
}

const TRACE_POINTS = 600;
const MOST_MARKS = 200;
const short = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** Wraps an agent to see what it is told. The prior counts only if the agent reads it. */
function observed(agent: AsyncAgent & Oracle): { agent: AsyncAgent & Oracle; told(): Told } {
  let readPrior = false;
  function read(value: unknown): unknown {
    readPrior = true;
    return value;
  }
  // Its fields are watched, since a wrapper that spreads the context reads `prior` itself.
  const watched = (prior: Prior): Prior =>
    Object.defineProperties(
      {} as Prior,
      Object.fromEntries(
        Object.entries(prior).map(([name, value]) => [name, { enumerable: true, get: () => read(value) }]),
      ),
    );
  const reset = ({ prior, ...rest }: AgentContext): ReturnType<AsyncAgent['reset']> =>
    agent.reset({ ...rest, prior: prior && watched(prior) });
  return {
    agent: wrapping(agent, {
      name: agent.name,
      supports: agent.supports,
      reset,
      act: agent.act.bind(agent),
      observe: agent.observe.bind(agent),
      onChangePoint: agent.onChangePoint?.bind(agent),
      onTruth: agent.onTruth?.bind(agent),
    }),
    told: () => (agent.onTruth ? 'truth' : agent.onChangePoint ? 'change-points' : readPrior ? 'prior' : 'nothing'),
  };
}

/** Rejects once the signal says stop, so that an agent that never answers is still closed. */
const stopped = (stop?: AbortSignal): Promise<never> =>
  new Promise((_, reject) => stop?.addEventListener('abort', () => reject(stop.reason)));

async function play(job: Job, own: Own, { progress, stop, watcher }: Staging): Promise<EpisodeRecord> {
  const env = await createEnv(job.env, own);
  const { agent, told } = observed(await createAgent(job.agent, own));
  watcher?.onStart(env, agent);
  const marks = curveSteps(env.horizon);
  const { heightOf, ...axis } = axisOf(env.space);
  const traceEvery = Math.ceil(env.horizon / TRACE_POINTS);
  const [curve, times, heights]: number[][] = [[], [], []];
  const tally = new DetectionTally();
  const metrics = new MetricTally(marks.length);
  const total = { regret: 0 };
  function note(step: Step): void {
    stop?.throwIfAborted();
    progress[0] = step.t + 1;
    total.regret += regretOf(step);
    tally.add(step);
    watcher?.onStep(step);
    if (step.metrics) metrics.add(step.metrics, curve.length);
    if (step.t === marks[curve.length]) curve.push(short(total.regret, 6));
    if (!job.trace || step.t % traceEvery !== 0) return;
    times.push(step.t);
    heights.push(short(heightOf(step.action), 8));
  }
  const started = performance.now();
  progress[1]++;
  const reset = agent.reset;
  agent.reset = async (context): Promise<void> => {
    await reset(context);
    progress[0] = 1;
  };
  const { t: steps } = await lastValueFrom(runEpisode({ env, agent, seed: job.seed }).pipe(tap(note)));
  const seconds = (performance.now() - started) / 1000;
  for (const source of [job.env, job.agent]) if (source.kind === 'module') warnOfUnread(source);
  const { changePoints, alarms, delays, falseAlarms, missedSteps } = tally.summary();
  return {
    regret: total.regret,
    steps,
    curve: marks.map((_, i) => curve[i] ?? total.regret),
    segments: changePoints.length + 1,
    changePoints: changePoints.slice(0, MOST_MARKS),
    detected: delays.length,
    totalDelay: delays.reduce((sum, delay) => sum + delay, missedSteps),
    falseAlarms,
    told: told(),
    seconds,
    metrics: metrics.records(),
    trace: job.trace ? { times, heights, alarms: alarms.slice(0, MOST_MARKS), axis } : undefined,
    picture: job.picture ? paintTruth(env, job.seed, () => progress[1]++) : undefined,
  };
}

/** An error as a failure, with where in the user's own files it was thrown. */
export function failureOf(error: unknown, { agent, env }: Job, step: number, lead: string = ''): JobFailure {
  const names = [agent, env].flatMap((source) =>
    source.kind === 'module' && isFile(source.path) ? [basename(realpathSync(source.path))] : [],
  );
  const stack = stackOf(error);
  const name = names.find((file) => stack?.includes(`${file}:`));
  const place = name ? ` (${name}:${parseInt(stack?.split(`${name}:`)[1] as string)})` : '';
  return { step, message: lead + messageOf(error) + place, ...(stack && { stack }) };
}

/** Plays one episode. It never throws. */
export async function playJob(
  job: Job,
  { progress = new Int32Array(2), ...rest }: Partial<Staging> = {},
): Promise<JobOutcome> {
  const { stop } = rest;
  try {
    return {
      record: await closingAfter((own) => Promise.race([play(job, own, { progress, ...rest }), stopped(stop)])),
    };
  } catch (error) {
    if (!(error instanceof EpisodeError)) return { failure: failureOf(error, job, stop?.aborted ? progress[0] : 0) };
    const whose = error.source === 'environment' ? 'the environment failed: ' : '';
    return { failure: failureOf(error.cause, job, error.step, whose) };
  }
}
