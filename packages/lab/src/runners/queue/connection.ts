import type { Redis } from 'ioredis';
import { InputError, messageOf } from '#core';
import type { Job } from '../../plan/job.js';
import type { Identity } from '../../plan/source.js';

export const QUEUE_NAME: string = 'driftgym';

/** A job as it travels: names and hashes, never paths or code. */
export interface Message extends Omit<Job, 'env' | 'agent'> {
  readonly build: string;
  readonly timeout: number;
  readonly env: Identity;
  readonly agent: Identity;
}

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly redis: Redis;
  /** The address with no credentials, fit to print. */
  readonly address: string;
}

const CONNECT_MILLISECONDS = 4000;

function parseUrl(url: string): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed && /^rediss?:$/.test(parsed.protocol) && parsed.hostname !== '' && /^\/?\d*$/.test(parsed.pathname))
    return parsed;
  throw new InputError(
    'queue must be a URL like redis://HOST:PORT, with special characters in a password percent-encoded. The value is not shown, as it may hold one.',
  );
}

/** Connects, or fails within seconds. After that the client reconnects by itself. */
export async function connect(url: string): Promise<Connection> {
  const { protocol, host } = parseUrl(url);
  const address = `${protocol}//${host}`;
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((cause: unknown) => {
    throw new InputError('a queue needs two optional packages: npm install bullmq@6 ioredis@6', { cause });
  });
  let reached = false;
  let problem = `no answer within ${CONNECT_MILLISECONDS / 1000} s`;
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (reached ? 500 : null),
  });
  redis.on('error', (error) => (problem = messageOf(error) || String((error as NodeJS.ErrnoException).code)));
  reached = await new Promise<boolean>((settle) => {
    const timer = setTimeout(settle, CONNECT_MILLISECONDS, false);
    redis
      .connect()
      .then(() => redis.ping())
      .then(
        () => settle(true),
        () => settle(false),
      )
      .finally(() => clearTimeout(timer));
  });
  if (reached) return { bullmq, redis, address };
  redis.disconnect();
  throw new Error(`cannot reach Redis at ${address}: ${problem}`);
}
