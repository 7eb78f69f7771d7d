import { randomBytes } from 'node:crypto';
import { addPage, pagedSnapshotOf, snapshotOf, type Engine, type TunerSnapshot } from '#tuner';
import type { Recorder } from '../log/recorder.js';
import {
  JOURNAL_VERSION,
  refuseDamage,
  requireKnownSteps,
  type Batch,
  type Checkpoint,
  type JournalStep,
  type Page,
  type Revival,
} from './journal-records.js';

export type Access = 'read' | 'write' | 'create';

/** A log that several processes append to and replay. One call at a time, but for `flush`. */
export interface Journal {
  /** Where it is, fit to print. */
  readonly place: string;
  /** Replays what others have appended. */
  catchUp(): Promise<void>;
  /** Gives an empty journal its first record, unless another process is quicker, and catches up. */
  begin(checkpoint: Checkpoint): Promise<void>;
  /** Replaces the records so far by a checkpoint. */
  compact(): Promise<void>;
  /** Appends a batch and replays up to it. If another process has just compacted, the batch is not replayed, and is void. */
  append(batch: Batch): Promise<void>;
  /** Resolves once all that was appended would outlast a loss of power, as far as this store can promise that. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** The state that a journal describes. */
export interface Follower {
  /** The asks that a checkpoint would hold. */
  readonly size: number;
  readonly engine: Engine;
  readonly recorder: Recorder;
  engineOf(snapshot: TunerSnapshot): Engine;
  /** @param skipped - Later asks are numbered above this. */
  adopt(engine: Engine, skipped?: number): void;
  apply(batch: Batch): void;
}

/** A checkpoint, and the pages that follow it. */
export interface Draft {
  readonly checkpoint: Checkpoint;
  readonly pages: Iterable<Page>;
}

/** Opening a store replays up to about this many steps. A checkpoint costs about as much as replaying them. */
const STEPS_BETWEEN_CHECKPOINTS = 1024;
/** With many asks it waits longer, so that each step pays for rewriting only this many of them. */
const ASKS_PER_STEP = 4;

/** No journal makes so many asks, so a number from the clock is above all earlier ones. */
const NUMBERS_PER_MILLISECOND = 100;

/** A process's place in a journal. It checks the order of the records, and hands them on. */
export class Cursor {
  /** The number of batches since the journal began. Undefined before its first record. */
  position: number | undefined;
  private readonly writer: string = randomBytes(6).toString('hex');
  private written: number = 0;
  /** Since the checkpoint. */
  private steps: number = 0;
  private readonly ids: Set<string> = new Set();
  private origin: string | undefined;
  private revival: Revival | undefined;
  private ownCheckpoint: string | undefined;
  private version: number = JOURNAL_VERSION;
  /** A checkpoint whose pages are still to come. One that this process wrote needs no engine. */
  private loading: { checkpoint: Checkpoint; engine: Engine | undefined; left: number } | undefined;

  constructor(
    private readonly follower: Follower,
    public name: string | undefined,
  ) {}

  get isOutdated(): boolean {
    return this.version < JOURNAL_VERSION;
  }

  /** A checkpoint must come at a later position than the last, even one that only brings the format up to date. */
  get isCompactionDue(): boolean {
    return (
      this.steps >= (this.isOutdated ? 1 : Math.max(STEPS_BETWEEN_CHECKPOINTS, this.follower.size / ASKS_PER_STEP))
    );
  }

  private nextId(): string {
    return `${this.writer}-${++this.written}`;
  }

  batchOf(steps: readonly JournalStep[]): Batch {
    return {
      id: this.nextId(),
      after: this.position as number,
      time: Date.now(),
      steps,
      ...(this.follower.recorder.hasFile && { isLogged: true }),
    };
  }

  private checkpointOf(tuner: TunerSnapshot, marks: Partial<Checkpoint>): Checkpoint {
    const { position = 0, name, origin, revival } = this;
    const id = this.nextId();
    return {
      format: 'driftgym-journal',
      formatVersion: JOURNAL_VERSION,
      position,
      id,
      name,
      origin,
      revival,
      ...marks,
      tuner,
    };
  }

  /** That of a new journal. */
  first(tuner: TunerSnapshot): Checkpoint {
    return this.checkpointOf(tuner, { origin: this.nextId() });
  }

  /** The follower's state, to replace the records so far. */
  draft(): Draft {
    const { snapshot, count, pages } = pagedSnapshotOf(this.follower.engine);
    const checkpoint = this.checkpointOf(snapshot, {
      log: this.follower.recorder.backlog(),
      pages: count || undefined,
    });
    this.ownCheckpoint = checkpoint.id;
    function* records(): Generator<Page> {
      for (const page of pages) yield { page };
    }
    return { checkpoint, pages: records() };
  }

  /** The follower's state, for a store that has lost it. */
  revived(revival: Revival = { id: this.nextId(), skipped: NUMBERS_PER_MILLISECOND * Date.now() }): Checkpoint {
    const { engine, recorder } = this.follower;
    return this.checkpointOf(snapshotOf(engine), { revival, isProvisional: true, log: recorder.backlog() });
  }

  /** Whether another process has brought this journal back as it was before what this one has read. */
  isAheadOf({ isProvisional, origin, revival, position }: Checkpoint): boolean {
    return (
      isProvisional === true &&
      origin === this.origin &&
      revival?.id !== this.revival?.id &&
      position < (this.position ?? 0)
    );
  }

  startFrom(record: object, place: string): void {
    const checkpoint = record as Checkpoint;
    const { formatVersion, position, id, pages = 0, tuner } = checkpoint;
    if (!(formatVersion >= 1 && formatVersion <= JOURNAL_VERSION))
      refuseDamage(place, 'the checkpoint that begins a journal is missing');
    const isOwn = id === this.ownCheckpoint && position === this.position;
    const engine = isOwn ? undefined : this.follower.engineOf(tuner);
    if (pages > 0) this.loading = { checkpoint, engine, left: pages };
    else this.arrive(checkpoint, engine);
  }

  private arrive({ formatVersion, position, name, origin, revival, log }: Checkpoint, engine?: Engine): void {
    if (engine) this.follower.adopt(engine, revival?.skipped);
    this.follower.recorder.follow(this.follower.engine, log);
    Object.assign(this, { position, name, origin, revival, version: formatVersion, steps: 0 });
    this.ownCheckpoint = this.loading = undefined;
    this.ids.clear();
  }

  /** Called at the end of a journal. */
  requireWhole(place: string): void {
    if (this.loading) refuseDamage(place, 'a page of its checkpoint is missing');
  }

  pass(record: object, place: () => string): void {
    const { loading } = this;
    if (loading && 'page' in record) {
      if (loading.engine) addPage(loading.engine, (record as Page).page);
      if (--loading.left === 0) this.arrive(loading.checkpoint, loading.engine);
      return;
    }
    if (loading) this.requireWhole(place());
    const batch = record as Batch;
    if (!Array.isArray(batch.steps)) refuseDamage(place(), 'the record does not belong here');
    if (batch.after > (this.position as number)) refuseDamage(place(), 'a record before it is missing');
    if (this.ids.has(batch.id)) refuseDamage(place(), 'the record is there twice');
    requireKnownSteps(batch, place);
    this.follower.recorder.begin(batch.time, batch.isLogged === true);
    this.follower.apply(batch);
    this.ids.add(batch.id);
    // What was replaced must not stay in the store.
    this.steps += batch.steps[0]?.[0] === 'replace' ? Infinity : batch.steps.length;
    (this.position as number)++;
  }
}
