import { createHash } from 'node:crypto';
import type { Cluster, Redis } from 'ioredis';
import { messageOf } from '#core';
import { connectRedis, parseRedisUrl, type RedisClient, type RedisNode } from './client.js';
import { within } from './deadline.js';

/** In milliseconds: for an answer, and for a new connection after the first. */
const PATIENCE = { answer: 1500, connection: 1500 };

/** A long checkpoint gets more time, at this rate. */
const BYTES_PER_MILLISECOND = 10_000;

const links = new Map<string, RedisLink>();
const digests = new Map<string, string>();

const isReply = (error: unknown): boolean => (error as Error).name === 'ReplyError';
const socketsOf = (redis: Redis | Cluster): Redis[] => ('nodes' in redis ? redis.nodes() : [redis]);

/** The bytes that have come from a single server, which show that it is still working through a long reply or many calls. */
const trafficOf = (redis: Redis | Cluster): number => ('nodes' in redis ? 0 : (redis.stream?.bytesRead ?? 0));

/**
 * The one connection that all of a process's tuners at a URL share. One that fails, falls silent or leads to a demoted
 * primary is dropped, and the next call makes another, which finds whatever the address now leads to.
 */
export class RedisLink {
  address: string = '';
  private users: number = 0;
  private client: Promise<RedisClient> | undefined;
  /** Of a cluster, in case the one in the URL is the one that has gone. */
  private nodes: RedisNode[] | undefined;

  private constructor(private readonly url: string) {}

  static async open(url: string): Promise<RedisLink> {
    const { href } = parseRedisUrl('store', url);
    const link = links.get(href) ?? new RedisLink(href);
    links.set(href, link);
    link.users++;
    try {
      link.address = (await link.connected()).address;
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  private connected(): Promise<RedisClient> {
    if (this.client) return this.client;
    const patience = this.address === '' ? undefined : PATIENCE.connection;
    const client = (this.client = connectRedis('store', this.url, { persists: false, patience, nodes: this.nodes }));
    client.then(
      ({ redis }) => {
        if ('nodes' in redis)
          this.nodes = redis.nodes().map(({ options: { host, port } }) => ({ host, port }) as RedisNode);
        redis.once('end', () => this.drop(client));
      },
      () => this.drop(client),
    );
    return client;
  }

  private drop(client: Promise<RedisClient> | undefined): void {
    if (client !== this.client) return;
    this.client = undefined;
    client?.then(
      ({ redis }) => {
        // A silent peer would never answer a polite end.
        for (const { stream } of socketsOf(redis)) stream?.destroy();
        redis.disconnect();
      },
      () => {},
    );
  }

  private async evaluate<Result>(
    redis: Redis | Cluster,
    script: string,
    key: string,
    values: (string | number | Buffer)[],
  ): Promise<Result> {
    const digest =
      digests.get(script) ??
      (digests.set(script, createHash('sha1').update(script).digest('hex')).get(script) as string);
    const call = (command: string, code: string): Promise<unknown> =>
      redis.callBuffer(command, code, 1, key, ...values);
    const answer = call('evalsha', digest).catch((error: unknown) =>
      messageOf(error).startsWith('NOSCRIPT') ? call('eval', script) : Promise.reject(error),
    );
    let bytes = trafficOf(redis);
    const sent = values.reduce<number>((length, value) => length + (Buffer.isBuffer(value) ? value.length : 0), 0);
    return within(
      PATIENCE.answer + Math.floor(sent / BYTES_PER_MILLISECOND),
      answer as Promise<Result>,
      () => bytes !== (bytes = trafficOf(redis)),
    );
  }

  /** Runs a script on one key. Its strings come back as buffers. */
  async run<Result>(
    script: string,
    key: string,
    values: (string | number | Buffer)[],
    mayRetry: boolean = true,
  ): Promise<Result> {
    const client = this.connected();
    const { redis, address } = await client;
    try {
      return await this.evaluate<Result>(redis, script, key, values);
    } catch (cause) {
      const isDemoted = /READONLY|MASTERDOWN/.test(messageOf(cause));
      if (isDemoted || !isReply(cause)) this.drop(client);
      // A replica has refused the script's first write, so it is safe to send again.
      if (isDemoted && mayRetry) return this.run(script, key, values, false);
      throw new Error(`cannot ${isReply(cause) ? 'use' : 'reach'} Redis at ${address}: ${messageOf(cause)}`, { cause });
    }
  }

  close(): void {
    if (--this.users > 0) return;
    links.delete(this.url);
    this.drop(this.client);
  }
}
