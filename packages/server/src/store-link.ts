import { messageOf } from '#core';
import { isStoreFault, within, type DeclaredTuner } from '#store/parts';
import type { Log } from './event-log.js';

/** In milliseconds: a store that takes longer is not waited for, until it has answered again. */
const PATIENCE = 500;

/** A tuner's store, which may be away from the start, and whose outages are logged. */
export class StoreLink {
  /** Why the last value could not be stored. Undefined once one could. */
  problem: string | undefined;
  isSlow: boolean = false;
  /** Undefined until the store has been reached. */
  declared: DeclaredTuner | undefined;
  private isAligned: boolean = false;
  private joining: Promise<DeclaredTuner> | undefined;

  constructor(
    private readonly connect: () => Promise<DeclaredTuner>,
    private readonly log: Log,
  ) {}

  /** Opens the store, and changes nothing in a tuner that it holds. */
  async open(): Promise<DeclaredTuner> {
    return (this.declared ??= await this.connect());
  }

  private async join(): Promise<DeclaredTuner> {
    // Once the server runs, a store that does not fit is no fault of the request that happens to meet it.
    const declared = await this.open().catch((cause: unknown) =>
      Promise.reject(new Error(messageOf(cause), { cause })),
    );
    await declared.align();
    this.isAligned = true;
    const changed = declared.differences.length > 0 ? ` Updated: ${declared.differences.join('; ')}.` : '';
    this.log({ event: 'start', message: `Serving from ${declared.place}.${changed}` });
    return declared;
  }

  /** @param proves - Whether the work stores as much as a value needs, so that its success ends an outage. */
  async use<Result>(work: (declared: DeclaredTuner) => Promise<Result>, proves: boolean = false): Promise<Result> {
    try {
      if (!this.isAligned) await (this.joining ??= this.join().finally(() => (this.joining = undefined)));
      const result = await work(this.declared as DeclaredTuner);
      this.isSlow = false;
      if (proves && this.problem !== undefined) {
        this.problem = undefined;
        this.log({ event: 'recovery', message: 'The store takes values again.' });
      }
      return result;
    } catch (error) {
      if (isStoreFault(error)) this.noteOutage(error);
      throw error;
    }
  }

  /** Rejects as soon as some use is overdue. The use itself goes on. */
  promptly<Result>(use: Promise<Result>): Promise<Result> {
    let hasEnded = false;
    return within(
      PATIENCE,
      use.finally(() => (hasEnded = true)),
    ).finally(() => (this.isSlow ||= !hasEnded));
  }

  noteOutage(error: unknown): void {
    if (this.problem === undefined)
      this.log({ event: 'outage', message: `Values cannot be stored: ${messageOf(error)}` });
    this.problem = messageOf(error);
  }

  async close(): Promise<void> {
    await this.joining?.catch(() => {});
    await this.declared?.tuner.close();
  }
}
