import { randomUUID } from 'node:crypto';
import { buildId } from '#loader';
import type { Job } from '../../plan/job.js';
import { identityOf } from '../../plan/source.js';
import type { Played, Runner, Task } from '../runner.js';
import { connect, type Connection } from './connection.js';
import { Line } from './job-line.js';
import { announceNeeds, fits, needsOf, presentWorkers, type Message, type Presence } from './protocol.js';

/** The jobs that are out at once: at least this many, and this many for each thread of the workers. */
const IN_FLIGHT = { least: 256, perThread: 4 };
const WATCH_MILLISECONDS = 1000;
const LOST_AFTER_WATCHES = 15;
/** A line fails once there have been workers for this long, and none has ever fitted it. */
const UNFIT_AFTER_WATCHES = 10;

export interface QueueOptions {
  readonly timeout: number;
  /** Names the result folder. Only a later command on that folder collects what this one leaves in Redis. */
  readonly scope?: string;
  readonly onMessage?: (message: string) => void;
}

/** A line, and how the workers have suited it. */
interface Lane {
  readonly line: Line;
  readonly paths: string;
  served: boolean;
  unfitWatches: number;
}

const pathsOf = ({ agent, env }: Job): string =>
  [agent, env].flatMap((source) => ('path' in source ? [source.path] : [])).join(' and ');

function whyUnfit(workers: readonly Presence[], { paths }: Lane): string {
  if (workers.some(({ build }) => build === buildId()))
    return `no worker has ${paths} with the same content hash. Start one with the same files under --agent, --env or --data`;
  return `no worker runs driftgym ${buildId()}: they run ${[...new Set(workers.map(({ build }) => build))].join(', ')}`;
}

/** Sends tasks through BullMQ. A finished job stays in Redis until its result is on disk. */
export class QueueRunner implements Runner {
  capacity: number = IN_FLIGHT.least;
  private readonly attempt: string = randomUUID();
  private readonly routes: Map<string, Lane> = new Map();
  private readonly aborters: Set<(error: Error) => void> = new Set();
  private readonly watch: NodeJS.Timeout;
  private silentWatches: number = 0;
  private idle: boolean = false;

  private constructor(
    private readonly connection: Connection,
    private readonly options: QueueOptions,
  ) {
    this.watch = setInterval(() => this.inspect(), WATCH_MILLISECONDS);
  }

  static async open(url: string, options: QueueOptions): Promise<QueueRunner> {
    return new QueueRunner(await connect(url), options);
  }

  private inspect(): void {
    const { redis, address } = this.connection;
    if (++this.silentWatches > LOST_AFTER_WATCHES) {
      const lost = new Error(`lost Redis at ${address}. Finished episodes are kept: run the command again.`);
      for (const abort of this.aborters) abort(lost);
    }
    // A Redis that has restarted has forgotten the needs.
    Promise.all([
      presentWorkers(redis),
      ...[...this.routes.values()].flatMap(({ line }) => [announceNeeds(redis, line.needs), line.tend()]),
    ])
      .then(([workers]) => this.review(workers))
      .catch(() => {})
      .finally(() => (this.silentWatches = 0));
  }

  private review(workers: readonly Presence[]): void {
    const { address } = this.connection;
    const { onMessage } = this.options;
    if (workers.length === 0 && !this.idle)
      onMessage?.(`The queue at ${address} has no workers. Waiting for one: driftgym worker --queue ${address}`);
    this.idle = workers.length === 0;
    const threads = workers.reduce((sum, worker) => sum + (fits(worker, []) ? worker.threads : 0), 0);
    this.capacity = Math.max(IN_FLIGHT.least, IN_FLIGHT.perThread * threads);
    for (const route of this.routes.values()) {
      const fitted = workers.some((worker) => fits(worker, route.line.needs));
      route.served ||= fitted;
      route.unfitWatches = fitted || this.idle || !route.line.isWaiting ? 0 : route.unfitWatches + 1;
      if (route.unfitWatches === 1) onMessage?.(`Waiting, as ${whyUnfit(workers, route)}.`);
      if (route.unfitWatches >= UNFIT_AFTER_WATCHES && !route.served) route.line.refuse(whyUnfit(workers, route));
    }
  }

  private lineFor(message: Message, job: Job): Line {
    const needs = needsOf(message);
    let route = this.routes.get(needs.join());
    if (!route) {
      route = { line: new Line(this.connection, needs), paths: pathsOf(job), served: false, unfitWatches: 0 };
      this.routes.set(needs.join(), route);
      announceNeeds(this.connection.redis, needs).catch(() => {});
    }
    return route.line;
  }

  play({ group, job }: Task, unwanted: AbortSignal): Promise<Played | undefined> {
    const { attempt } = this;
    const { timeout, scope = attempt } = this.options;
    const message = { ...job, env: identityOf(job.env), agent: identityOf(job.agent), timeout, attempt, group };
    const id = [scope, group, job.seed, Number(job.trace), Number(job.picture)].join('_');
    return this.unlessLost(this.lineFor(message, job).play(id, message, unwanted)).then(
      (played) => played && { ...played, release: () => this.unlessLost(played.release?.()) },
    );
  }

  /** ioredis holds a call for as long as Redis is away. */
  private unlessLost<Value>(call: Value | Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.aborters.add(reject);
      Promise.resolve(call)
        .then(resolve, reject)
        .finally(() => this.aborters.delete(reject));
    });
  }

  async close(): Promise<void> {
    clearInterval(this.watch);
    await Promise.all([...this.routes.values()].map(({ line }) => line.close(this.options.scope === undefined)));
    this.routes.clear();
    this.connection.redis.disconnect();
  }
}
