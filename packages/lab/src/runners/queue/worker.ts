import { availableParallelism } from 'node:os';
import { customField, parseOptions, recentCache, required, withDefault } from '#core';
import { buildId } from '../../load/hashes.js';
import { moduleSource } from '../../load/spec.js';
import { hashTable } from '../../load/tables.js';
import type { JobOutcome } from '../../plan/job.js';
import { RUN_FIELDS, type RunOptions } from '../../plan/run-options.js';
import type { Identity, Source } from '../../plan/source.js';
import { TABLE_FIELDS, textField } from '../../tables/options.js';
import { readFlatTable, type FlatTable } from '../../tables/rewards.js';
import { Threads } from '../threads.js';
import { QUEUE_NAME, connect, type Message } from './connection.js';

/** The arguments of {@link startWorker}. */
export interface WorkerOptions extends Pick<RunOptions, 'workers' | 'onMessage'> {
  /** A `redis://` URL. */
  readonly queue: string;
  /** The modules of agents and environments that it may run. Built-in ones need no mention. */
  readonly modules?: readonly string[];
  /** A table that it may replay. */
  readonly data?: string;
  /** That table's file of coordinates. */
  readonly arms?: string;
}

/** A running queue worker. */
export interface QueueWorker {
  /** Finishes the episodes under way, then disconnects. */
  close(): Promise<void>;
}

const FIELDS = {
  queue: RUN_FIELDS.queue,
  workers: RUN_FIELDS.workers,
  onMessage: RUN_FIELDS.onMessage,
  modules: withDefault(
    customField<readonly string[]>(
      'modules',
      'a list of paths',
      (value) => Array.isArray(value) && value.every((path) => typeof path === 'string'),
    ),
    [],
  ),
  data: textField('a table'),
  arms: textField('its coordinates'),
};

/** Returns a function from a job's names and hashes to this worker's own files. Nothing in a job is a path. */
async function localSources({
  modules = [],
  data,
  arms,
}: Omit<WorkerOptions, 'queue'>): Promise<(identity: Identity) => Source> {
  const files = modules.map(moduleSource);
  const variants =
    data === undefined
      ? []
      : await Promise.all(
          [...new Set([arms, undefined])].map(async (armsPath) => ({
            path: data,
            armsPath,
            hash: await hashTable(data, armsPath),
          })),
        );
  const tables = recentCache<FlatTable>(2);
  return ({ kind, id, hash, options }) => {
    if (kind === 'builtin') return { kind, id: String(id), options };
    const file = kind === 'module' && files.find((own) => own.hash === hash);
    if (file) return { ...file, options };
    const variant = kind === 'table' && variants.find((own) => own.hash === hash);
    if (!variant) {
      const flags = kind === 'table' ? '--data and --arms' : '--agent or --env';
      throw new Error(
        `a worker refused the job: none of its files has the content hash ${hash}. Start it with the same files under ${flags}.`,
      );
    }
    const reading = { ...parseOptions('worker', TABLE_FIELDS, options), arms: variant.armsPath };
    const table = tables(JSON.stringify(reading), () => readFlatTable(variant.path, reading));
    return { kind: 'table', path: variant.path, hash: variant.hash, options: reading, table };
  };
}

/** Plays episodes from a queue until it is closed: all that `driftgym worker` does. */
export async function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  const settings = parseOptions('worker', FIELDS, options);
  const { workers = availableParallelism(), onMessage } = settings;
  const sourceOf = await localSources(settings);
  const build = buildId();
  const { bullmq, redis, address } = await connect(required('worker', 'queue', settings.queue));
  const threads = new Threads(workers, RUN_FIELDS.timeout.fallback);

  async function play({ data: message }: { data: Message }): Promise<JobOutcome> {
    if (message.build !== build)
      throw new Error(`a worker refused the job: it runs driftgym ${build}, and the job is from ${message.build}`);
    const { seed, trace, picture, timeout } = message;
    return threads.play({ env: sourceOf(message.env), agent: sourceOf(message.agent), seed, trace, picture }, timeout);
  }

  // Episodes run on threads, so this one is free to renew short locks, and a dead worker's jobs move on in seconds.
  const worker = new bullmq.Worker(QUEUE_NAME, play, {
    connection: redis,
    concurrency: workers,
    lockDuration: 6000,
    stalledInterval: 2000,
    maxStalledCount: 5,
  });
  let last: string | undefined;
  const tell = ({ message }: Error): void => void (message !== last && onMessage?.((last = message)));
  worker.on('error', tell).on('failed', (_job, error) => tell(error));
  await worker.waitUntilReady();
  onMessage?.(`Ready for episodes from ${address}, on ${workers} thread${workers === 1 ? '' : 's'}.`);
  return {
    async close(): Promise<void> {
      await worker.close(redis.status !== 'ready');
      await threads.close();
      redis.disconnect();
    },
  };
}
