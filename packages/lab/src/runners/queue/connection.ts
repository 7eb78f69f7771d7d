import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '#core';

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly redis: Redis;
  /** The address with its database and no credentials, fit to print. */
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
  const { protocol, host, hostname } = parseUrl(url);
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((cause: unknown) => {
    throw new InputError('a queue needs two optional packages: npm install bullmq@6 ioredis@6', { cause });
  });
  let reached = false;
  let problem = `no answer within ${CONNECT_MILLISECONDS / 1000} s`;
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (reached ? 500 : null),
    // Hosted servers are told apart by the name in the handshake, which ioredis does not send by itself.
    ...(protocol === 'rediss:' && !isIP(hostname.replace(/^\[|\]$/g, '')) && { tls: { servername: hostname } }),
  });
  const database = Number(redis.options.db ?? 0);
  const address = `${protocol}//${host}${database === 0 ? '' : `/${database}`}`;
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
  try {
    if (!reached) throw new Error(`cannot reach Redis at ${address}: ${problem}`);
    // If the server has no such database, ioredis goes on in database 0.
    if (database !== 0)
      await redis.select(database).catch((cause: unknown) => {
        throw new InputError(`queue: Redis has no database ${database} at ${address}: ${messageOf(cause)}`, { cause });
      });
    return { bullmq, redis, address };
  } catch (error) {
    redis.disconnect();
    throw error;
  }
}
