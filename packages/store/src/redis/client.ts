import { isIP } from 'node:net';
import type { Cluster, Redis, RedisOptions } from 'ioredis';
import { InputError, codeOf, messageOf } from '#core';
import { within } from './deadline.js';

export interface RedisClient {
  readonly redis: Redis | Cluster;
  /** The address with its database and no credentials, fit to print. */
  readonly address: string;
}

export interface RedisNode {
  readonly host: string;
  readonly port: number;
}

export interface ConnectOptions {
  /** Whether the client reconnects by itself, and holds commands until then. Otherwise a lost connection ends it. */
  readonly persists: boolean;
  /** In milliseconds. */
  readonly patience?: number;
  /** Of a cluster: nodes to try in place of the URL's. */
  readonly nodes?: readonly RedisNode[];
}

const CONNECT_MILLISECONDS = 4000;
const RECONNECT_MILLISECONDS = 100;

/** @param option - The name of the option that gave the URL. */
export function parseRedisUrl(option: string, url: string): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!(parsed && /^rediss?:$/.test(parsed.protocol) && parsed.hostname !== '' && /^\/?\d*$/.test(parsed.pathname)))
    throw new InputError(
      `${option} must be a URL like redis://HOST:PORT, with special characters in a password percent-encoded. The value is not shown, as it may hold one.`,
    );
  try {
    [parsed.username, parsed.password].forEach(decodeURIComponent);
  } catch {
    throw new InputError(`${option}: a % in the URL's password or user name must be written as %25`);
  }
  return parsed;
}

const isRefusal = (error: unknown): boolean => messageOf(error).startsWith('NOPERM');

/** The error that ends an attempt only says that the connection is closed, and an earlier event has the cause. */
async function started<Client extends Redis | Cluster>(
  client: Client,
  address: string,
  patience: number,
): Promise<Client> {
  let problem: string | undefined;
  client.on('error', (error: Error) => (problem ??= messageOf(error) || codeOf(error)));
  // A user who may not PING has still been let in.
  const greeted = client
    .connect()
    .then(() => client.ping().catch((error: unknown) => isRefusal(error) || Promise.reject(error)));
  return within(patience, greeted).then(
    () => client,
    (cause: unknown) => {
      client.disconnect();
      throw new Error(`cannot reach Redis at ${address}: ${problem ?? messageOf(cause)}`, { cause });
    },
  );
}

/** Connects to a server, or to the cluster that it is part of, or fails within seconds. */
export async function connectRedis(
  option: string,
  url: string,
  { persists, patience = CONNECT_MILLISECONDS, nodes }: ConnectOptions,
): Promise<RedisClient> {
  // Its scheme is in lower case, without which ioredis would leave TLS off.
  const { protocol, host, hostname, href } = parseRedisUrl(option, url);
  const { Redis, Cluster } = await import('ioredis').catch((cause: unknown) => {
    throw new InputError(`a ${option} in Redis needs an optional package: npm install ioredis@6`, { cause });
  });
  let reached = false;
  const retryStrategy = (): number | null => (reached && persists ? RECONNECT_MILLISECONDS : null);
  const shared = {
    // Without persistence, a command that may have been carried out is never sent again.
    maxRetriesPerRequest: persists ? null : 0,
    autoResendUnfulfilledCommands: persists,
    connectTimeout: 0,
    // Hosted servers are told apart by the name in the handshake, which ioredis does not send by itself.
    ...(protocol === 'rediss:' && { tls: isIP(hostname.replace(/^\[|\]$/g, '')) ? {} : { servername: hostname } }),
  } satisfies RedisOptions;
  const single = new Redis(href, { ...shared, lazyConnect: true, retryStrategy });
  const { db: database = 0, username, password, port } = single.options;
  const address = `${protocol}//${host}${database === 0 ? '' : `/${database}`}`;
  if (!nodes) await started(single, address, patience);
  try {
    // If the server has no such database, ioredis goes on in database 0.
    if (database !== 0)
      await within(patience, single.select(database)).catch((cause: unknown) => {
        throw new InputError(`${option}: Redis has no database ${database} at ${address}: ${messageOf(cause)}`, {
          cause,
        });
      });
    const isCluster =
      nodes ??
      (await within(
        patience,
        single.cluster('SLOTS').catch(() => false),
      ));
    if (!isCluster) return ((reached = true), { redis: single, address });
  } catch (error) {
    single.disconnect();
    throw error;
  }
  single.disconnect();
  const cluster = new Cluster([...(nodes ?? []), { host: single.options.host, port }], {
    lazyConnect: true,
    clusterRetryStrategy: retryStrategy,
    retryDelayOnFailover: persists ? RECONNECT_MILLISECONDS : 0,
    enableReadyCheck: false,
    redisOptions: { ...shared, username, password },
  });
  await started(cluster, address, patience);
  reached = true;
  return { redis: cluster, address };
}
