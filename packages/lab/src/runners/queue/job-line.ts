import type { Queue, QueueEvents } from 'bullmq';
import type { Played } from '../runner.js';
import type { Connection } from './connection.js';
import { KEEP_SECONDS, queueNameOf, type Message, type Needs, type Reply } from './protocol.js';

/** Events can be missed, so each job is also looked at this often. */
const LOOK_MILLISECONDS = 3000;
/** Each event of an end holds its whole result. A listener that is further behind looks at its jobs anyway. */
const MOST_EVENTS = 500;
const KEEP = { removeOnComplete: { age: KEEP_SECONDS }, removeOnFail: { age: KEEP_SECONDS } };

/** A coordinator's end of one BullMQ queue. */
export class Line {
  private readonly queue: Queue<Message, Reply>;
  private readonly events: QueueEvents;
  private readonly listening: Connection['redis'];
  /** The function that wakes each job that is waited for. */
  private readonly sleepers: Map<string, () => void> = new Map();
  private refusal: string | undefined;
  private closed: boolean = false;

  constructor(
    private readonly connection: Connection,
    readonly needs: Needs,
  ) {
    const { bullmq, redis } = connection;
    // A lost connection is reported by the coordinator's watch.
    const ignore = (): void => {};
    this.queue = new bullmq.Queue<Message, Reply>(queueNameOf(needs), {
      connection: redis,
      streams: { events: { maxLen: MOST_EVENTS } },
    });
    this.queue.on('error', ignore);
    this.listening = 'nodes' in redis ? redis.duplicate([], { lazyConnect: false }) : redis.duplicate();
    this.listening.on('error', ignore);
    this.events = new bullmq.QueueEvents(queueNameOf(needs), { connection: this.listening }).on('error', ignore);
    for (const name of ['completed', 'failed'] as const)
      this.events.on(name, ({ jobId }: { jobId: string }) => this.sleepers.get(jobId)?.());
  }

  get isWaiting(): boolean {
    return this.sleepers.size > 0;
  }

  /** Lets the events expire, in case this command is killed. */
  async tend(): Promise<void> {
    await this.connection.redis.expire(this.queue.toKey('events'), KEEP_SECONDS);
  }

  /** Fails every job that is not finished, as no worker can play it. */
  refuse(why: string): void {
    this.refusal = why;
    for (const wake of this.sleepers.values()) wake();
  }

  private nextLook(id: string): Promise<void> {
    return new Promise((wake) => {
      const timer = setTimeout(wake, LOOK_MILLISECONDS).unref();
      this.sleepers.set(id, () => (clearTimeout(timer), wake()));
    });
  }

  /** The reply to a job that has ended. An earlier attempt's failure is no reply: its cause may have been mended. */
  private async replyTo(id: string, { attempt }: Message): Promise<Reply | undefined> {
    const job = await this.queue.getJob(id);
    const reply =
      job?.returnvalue ?? (job?.failedReason ? { failure: { step: 0, message: job.failedReason } } : undefined);
    return reply && ('record' in reply || job?.data.attempt === attempt) ? reply : undefined;
  }

  /** Sends a job, unless Redis has it from an earlier attempt, and waits for its end. */
  async play(id: string, message: Message, unwanted: AbortSignal): Promise<Played | undefined> {
    const release = async (): Promise<void> => void (await this.queue.remove(id));
    unwanted.addEventListener('abort', () => this.sleepers.get(id)?.());
    try {
      while (!this.closed) {
        const woken = this.nextLook(id);
        if (unwanted.aborted) return await release().then(() => undefined);
        const state = await this.queue.getJobState(id);
        const ended = state === 'completed' || state === 'failed';
        const reply = ended ? await this.replyTo(id, message) : undefined;
        if (reply && !('skipped' in reply)) return { outcome: reply, release };
        if (this.refusal) return { outcome: { failure: { step: 0, message: this.refusal } }, release };
        if (ended) await release();
        // The failure behind a skip is on its way. If it has not come by the next look, the job is played after all.
        if (reply) message = { ...message, group: undefined };
        else if (ended || state === 'unknown') await this.queue.add('episode', message, { jobId: id, ...KEEP });
        await woken;
      }
      return undefined;
    } finally {
      this.sleepers.delete(id);
    }
  }

  /** @param withdraw - Whether to take back the jobs that are out, as nobody could collect them later. */
  async close(withdraw: boolean): Promise<void> {
    this.closed = true;
    const ready = this.connection.redis.status === 'ready';
    if (ready && withdraw) await Promise.allSettled([...this.sleepers.keys()].map((id) => this.queue.remove(id)));
    // Redis may have just gone, and then a call waits for ever. The events expire anyway.
    if (ready) void this.connection.redis.xtrim(this.queue.toKey('events'), 'MAXLEN', 0).catch(() => {});
    const closing = Promise.allSettled([this.queue.close(), this.events.close()]);
    if (ready) await closing;
    this.listening.disconnect();
  }
}
