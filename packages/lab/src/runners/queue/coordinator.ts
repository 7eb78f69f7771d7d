import { buildId } from '../../load/hashes.js';
import type { Job, JobOutcome } from '../../plan/job.js';
import { identityOf } from '../../plan/source.js';
import type { Executor } from '../runner.js';
import { QUEUE_NAME, connect, type Message } from './connection.js';

const IN_FLIGHT = 256;
const WATCH_MILLISECONDS = 1000;
const LOST_AFTER_WATCHES = 15;
const KEEP_SECONDS = 7 * 24 * 3600;

/**
 * Sends jobs through BullMQ. A job's id follows from its content, and a finished job stays in Redis until its
 * result is on disk, so a restarted coordinator finds what was finished while it was away.
 */
export async function openQueue(url: string, timeout: number, say?: (message: string) => void): Promise<Executor> {
  const { bullmq, redis, address } = await connect(url);
  const queue = new bullmq.Queue<Message, JobOutcome>(QUEUE_NAME, { connection: redis });
  const listening = redis.duplicate().on('error', () => {});
  const events = new bullmq.QueueEvents(QUEUE_NAME, { connection: listening });
  // Errors of the connection surface through the watch below.
  queue.on('error', () => {});
  events.on('error', () => {});
  const sleepers = new Map<string, () => void>();
  for (const name of ['completed', 'failed'] as const)
    events.on(name, ({ jobId }: { jobId: string }) => sleepers.get(jobId)?.());

  const aborters = new Set<(error: Error) => void>();
  let silentWatches = 0;
  let idle = false;
  let closed = false;
  const watch = setInterval(() => {
    if (++silentWatches > LOST_AFTER_WATCHES) {
      for (const abort of aborters)
        abort(new Error(`lost Redis at ${address}. Finished episodes are kept: run the command again.`));
    }
    queue.getWorkersCount().then(
      (workers) => {
        if (workers === 0 && !idle)
          say?.(`The queue at ${address} has no workers. Waiting for one: driftgym worker --queue ${address}`);
        [idle, silentWatches] = [workers === 0, 0];
      },
      () => (silentWatches = 0),
    );
  }, WATCH_MILLISECONDS);

  async function settle(
    jobId: string,
    { env, agent, ...job }: Job,
    finish: (outcome: JobOutcome) => void,
  ): Promise<void> {
    const message: Message = { ...job, env: identityOf(env), agent: identityOf(agent), build: buildId(), timeout };
    const keep = { age: KEEP_SECONDS };
    // A job that failed for an earlier coordinator deserves a new try: its workers may have been mended.
    if ((await queue.getJobState(jobId)) === 'failed') await queue.remove(jobId);
    while (!closed) {
      // Events can be missed, so each job is also looked at now and then.
      const woken = new Promise<void>((wake) => {
        const timer = setTimeout(wake, 3000).unref();
        sleepers.set(jobId, () => (clearTimeout(timer), wake()));
      });
      const state = await queue.getJobState(jobId);
      const ended = state === 'completed' || state === 'failed' ? await queue.getJob(jobId) : undefined;
      if (ended) {
        finish(state === 'completed' ? ended.returnvalue : { failure: { step: 0, message: ended.failedReason } });
        sleepers.delete(jobId);
        await queue.remove(jobId);
        return;
      }
      if (state === 'unknown')
        await queue.add('episode', message, { jobId, removeOnComplete: keep, removeOnFail: keep });
      await woken;
    }
  }

  return {
    capacity: IN_FLIGHT,
    run: (id, job, finish) =>
      new Promise<void>((resolve, reject) => {
        aborters.add(reject);
        settle(`${id}_${Number(job.trace)}${Number(job.picture)}`, job, finish)
          .then(resolve, reject)
          .finally(() => aborters.delete(reject));
      }),
    async close(): Promise<void> {
      closed = true;
      clearInterval(watch);
      const closing = Promise.allSettled([queue.close(), events.close()]);
      if (redis.status === 'ready') await closing;
      for (const client of [redis, listening]) client.disconnect();
    },
  };
}
