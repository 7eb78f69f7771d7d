// What coordinators and workers keep in Redis. Jobs that need the same files share a queue, and a worker takes from
// only those queues whose files it has.
import { buildId, sha256 } from '#loader';
import type { RedisClient } from '#store/parts';
import type { Job, JobOutcome } from '../../plan/job.js';
import type { Identity } from '../../plan/source.js';

type Redis = RedisClient['redis'];

/** A job as it travels: names and hashes, never paths or code. */
export interface Message extends Omit<Job, 'env' | 'agent'> {
  readonly env: Identity;
  readonly agent: Identity;
  readonly timeout: number;
  /** Different for each start of a command. A failure counts only for the attempt that asked for it. */
  readonly attempt: string;
  /** A worker that has seen this group fail in this attempt skips its later seeds. */
  readonly group?: string;
}

export type Reply = JobOutcome | { readonly skipped: true };

/** The content hashes of the files that a job needs, in order. */
export type Needs = readonly string[];

/** What a worker says of itself. */
export interface Presence {
  readonly build: string;
  readonly hashes: readonly string[];
  readonly threads: number;
}

export const KEEP_SECONDS: number = 7 * 24 * 3600;
const PRESENT_MILLISECONDS = 5000;
const WORKERS = 'driftgym:workers';
const needsKey = (): string => `driftgym:needs:${buildId()}`;

export const needsOf = ({ env, agent }: Pick<Message, 'env' | 'agent'>): Needs =>
  [...new Set([env.hash, agent.hash])].filter((hash) => hash !== undefined).sort();

/** The braces keep all keys of a queue in one slot of a cluster. */
export const queueNameOf = (needs: Needs): string => `driftgym-{${sha256(buildId(), ...needs)}}`;

export const fits = ({ build, hashes }: Presence, needs: Needs): boolean =>
  build === buildId() && needs.every((hash) => hashes.includes(hash));

export async function announceNeeds(redis: Redis, needs: Needs): Promise<void> {
  await Promise.all([redis.sadd(needsKey(), JSON.stringify(needs)), redis.expire(needsKey(), KEEP_SECONDS)]);
}

export async function announcedNeeds(redis: Redis): Promise<Needs[]> {
  return (await redis.smembers(needsKey())).map((text) => JSON.parse(text) as Needs);
}

/** Redis's own list of clients spans all databases, so each worker keeps a key alive in its own. */
export async function announceWorker(redis: Redis, id: string, presence: Presence): Promise<void> {
  const key = `${WORKERS}:${id}`;
  await Promise.all([redis.set(key, JSON.stringify(presence), 'PX', PRESENT_MILLISECONDS), redis.sadd(WORKERS, key)]);
}

export async function withdrawWorker(redis: Redis, id: string): Promise<void> {
  await Promise.all([redis.del(`${WORKERS}:${id}`), redis.srem(WORKERS, `${WORKERS}:${id}`)]);
}

export async function presentWorkers(redis: Redis): Promise<Presence[]> {
  const keys = await redis.smembers(WORKERS);
  const texts = await Promise.all(keys.map((key) => redis.get(key)));
  const gone = keys.filter((_, i) => texts[i] === null);
  if (gone.length > 0) await redis.srem(WORKERS, gone);
  return texts.flatMap((text) => (text === null ? [] : [JSON.parse(text) as Presence]));
}
