import { InputError } from '#core';
import type { Allowed, Decision, Engine } from '#tuner';
import type { JournalStep } from '../journal/journal-records.js';
import type { Cursor, Journal } from '../journal/journal.js';
import type { OwnBatch, Replica, StepOutcome } from './replica.js';

/** What a method of the tuner needs of the journal. A request that gives no step only waits for the latest state. */
export interface Request {
  readonly kind: JournalStep[0] | 'probe';
  /** Checks the call against the latest state, and throws if it is bad. `decisions` are those of the batch so far. It gives no step if there is nothing to write. */
  readonly step: (engine: Engine, decisions: Decision[]) => JournalStep | undefined;
  /** An update's new rule. */
  readonly allowed?: Allowed;
}

interface Call extends Request {
  resolve(outcome?: StepOutcome): void;
  reject(error: unknown): void;
}

/** Keeps a record short, and the checkpoints regular. */
const MOST_IN_BATCH = 256;

const storeFaults = new WeakSet<object>();

/** Whether a call failed for its store's sake, and not for its own. A damaged journal gives an `InputError` too. */
export const isStoreFault = (error: unknown): boolean => !(error instanceof InputError) || storeFaults.has(error);

/** Takes the calls of one process through the journal in batches, so that those made at once share a write and a flush. */
export class Calls {
  private waiting: Call[] = [];
  private working: Promise<void> | undefined;

  constructor(
    private readonly journal: Journal,
    private readonly cursor: Cursor,
    private readonly replica: Replica,
  ) {}

  submit(request: Request): Promise<StepOutcome> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ ...request, resolve, reject });
      this.working ??= Promise.resolve().then(() => this.work());
    });
  }

  /** Stores a step of no account as a value would be stored. A store that can be read may still refuse that. */
  async probe(): Promise<void> {
    await this.submit({ kind: 'probe', step: () => ['advance'] });
  }

  async close(): Promise<void> {
    await this.working;
    this.replica.recorder.close();
    await this.journal.close();
  }

  private async work(): Promise<void> {
    while (this.waiting.length > 0) {
      const calls = this.waiting;
      this.waiting = [];
      let start = 0;
      try {
        while (start < calls.length) {
          const next = calls.slice(start, start + MOST_IN_BATCH);
          // Such a step goes alone, since the calls after it must meet what it sets.
          const update = next.findIndex(({ kind }) => ['update', 'pin', 'replace'].includes(kind));
          const batch = update < 0 ? next : next.slice(0, update || 1);
          await this.carryOut(batch);
          start += batch.length;
        }
      } catch (error) {
        if (error instanceof InputError) storeFaults.add(error);
        // All who wait hear at once that the store is away, and not each after a timeout of their own.
        for (const call of [...calls.slice(start), ...this.waiting.splice(0)]) call.reject(error);
      }
    }
    this.working = undefined;
  }

  /** The asks come first, so that a replay meets the very state that they were chosen in. */
  private prepare(calls: readonly Call[]): Map<Call, JournalStep> {
    const [steps, decisions] = [new Map<Call, JournalStep>(), [] as Decision[]];
    for (const call of [
      ...calls.filter(({ kind }) => kind === 'serve'),
      ...calls.filter(({ kind }) => kind !== 'serve'),
    ]) {
      try {
        const step = call.step(this.replica.engine, decisions);
        if (step) steps.set(call, step);
      } catch (error) {
        call.reject(error);
      }
    }
    return steps;
  }

  private async carryOut(calls: readonly Call[]): Promise<void> {
    const { journal, cursor, replica } = this;
    for (let writing = calls; ;) {
      await journal.catchUp();
      if (writing.some(({ kind }) => kind !== 'advance') && cursor.isCompactionDue) await journal.compact();
      const steps = this.prepare(writing);
      if (steps.size === 0) break;
      const batch = cursor.batchOf([...steps.values()]);
      const own: OwnBatch = (replica.own = { id: batch.id, allowed: calls[0].allowed });
      writing = [...steps.keys()];
      await journal.append(batch);
      if (!own.outcomes) continue;
      this.answer(steps, own.outcomes);
      break;
    }
    // The disk is busy with the journal meanwhile, and no caller goes on before this is done.
    replica.recorder.write();
    for (const call of calls) if (call.kind === 'advance') call.resolve();
  }

  /** An ask does not wait for the disk. It is safe from a kill, and the next value's flush takes it along. */
  private answer(steps: ReadonlyMap<Call, JournalStep>, outcomes: readonly StepOutcome[]): void {
    let flushed: Promise<void> | undefined;
    [...steps.keys()].forEach((call, i) => {
      if (call.kind === 'serve' || call.kind === 'advance') call.resolve(outcomes[i]);
      else (flushed ??= this.journal.flush()).then(() => call.resolve(outcomes[i]), call.reject);
    });
  }
}
