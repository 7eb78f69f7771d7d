import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import type { Worker } from 'bullmq';
import { customField, parseOptions, required, textField, withDefault } from '#core';
import { buildId } from '#loader';
import { RUN_FIELDS, type RunOptions } from '../../plan/run-options.js';
import { connect } from './connection.js';
import {
  announceWorker,
  announcedNeeds,
  fits,
  queueNameOf,
  withdrawWorker,
  type Message,
  type Needs,
  type Reply,
} from './protocol.js';
import { Shift } from './shift.js';
import { openFiles } from './worker-files.js';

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

const ANNOUNCE_MILLISECONDS = 400;
// Episodes run on threads, so this one is free to renew short locks, and a dead worker's jobs move on in seconds.
const LOCKS = { lockDuration: 6000, stalledInterval: 2000, maxStalledCount: 5 };

/** Plays episodes from a queue until it is closed: all that `driftgym worker` does. */
export async function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  const settings = parseOptions('worker', FIELDS, options);
  const { workers: threads = availableParallelism(), onMessage } = settings;
  const files = await openFiles(settings);
  const { bullmq, redis, address } = await connect(required('worker', 'queue', settings.queue));
  const shift = new Shift(threads, files);
  const [id, presence] = [randomUUID(), { build: buildId(), hashes: files.hashes, threads }];
  const takers = new Map<string, Worker<Message, Reply>>();
  let closed = false;
  let last: string | undefined;
  const tell = ({ message }: Error): void => void (message !== last && !closed && onMessage?.((last = message)));

  function takeFrom(needs: Needs): void {
    const name = queueNameOf(needs);
    if (closed || takers.has(name) || !fits(presence, needs)) return;
    const taker = new bullmq.Worker<Message, Reply>(name, ({ data }) => shift.play(data), {
      connection: redis,
      concurrency: threads,
      ...LOCKS,
    });
    takers.set(
      name,
      taker.on('error', tell).on('failed', (_job, error) => tell(error)),
    );
  }

  async function announce(): Promise<void> {
    const [needs] = await Promise.all([announcedNeeds(redis), announceWorker(redis, id, presence)]);
    [[], ...needs].forEach(takeFrom);
  }

  await announce().catch(tell);
  const timer = setInterval(() => redis.status === 'ready' && announce().catch(tell), ANNOUNCE_MILLISECONDS);
  onMessage?.(`Ready for episodes from ${address}, on ${threads} thread${threads === 1 ? '' : 's'}.`);
  return {
    async close(): Promise<void> {
      closed = true;
      clearInterval(timer);
      await Promise.all([...takers.values()].map((taker) => taker.close(redis.status !== 'ready')));
      await shift.close();
      if (redis.status === 'ready') await withdrawWorker(redis, id).catch(() => {});
      redis.disconnect();
    },
  };
}
