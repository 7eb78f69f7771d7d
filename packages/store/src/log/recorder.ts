import { messageOf, warnOnce } from '#core';
import type { Engine } from '#tuner';
import { decisionAt, headerOf, type LoggedDecision } from './format.js';
import type { LogFile } from './log-file.js';

/** What a checkpoint keeps for the log. */
export interface Backlog {
  readonly serial: number;
  /** The decisions that no log is known to have. Absent while no process keeps a log. */
  readonly unwritten?: readonly LoggedDecision[];
}

/** Beyond so many, it is taken that no process keeps a log any more. */
const MOST_UNWRITTEN = 20_000;
/** Serial numbers follow the clock, so they go on rising in a store that has lost its latest records. */
const SERIALS_PER_MILLISECOND = 1000;

/**
 * The decisions that a log may lack. While any process keeps a log, all keep those, since one with no log may make the
 * next checkpoint, and must then hand them on.
 */
export class Recorder {
  private decisions: LoggedDecision[] = [];
  private serial: number = 0;
  private clock: number = 0;
  private isWanted: boolean = false;
  private engine: Engine | undefined;

  constructor(private readonly file?: LogFile) {}

  get hasFile(): boolean {
    return this.file !== undefined;
  }

  /** Goes on from a checkpoint. */
  follow(engine: Engine, { serial, unwritten }: Backlog = { serial: 0 }): void {
    this.write();
    this.serial = serial;
    [this.decisions, this.isWanted] = [[...(unwritten ?? [])], unwritten !== undefined];
    this.listenTo(engine);
  }

  listenTo(engine: Engine): void {
    this.engine = engine;
    engine.onSettled = (at): void => {
      this.serial = Math.max(this.serial + 1, SERIALS_PER_MILLISECOND * this.clock);
      if (this.file || this.isWanted) this.decisions.push(decisionAt(engine, at, this.serial));
    };
  }

  /** Called before a batch is replayed. */
  begin(time: number, isLogged: boolean): void {
    this.clock = time;
    this.isWanted ||= isLogged;
  }

  /** Brings the file up to date, or throws. */
  catchUp(): void {
    const { file, engine, decisions } = this;
    if (!file || !engine) return;
    file.write(decisions, (after) => headerOf(engine, after));
    this.decisions = [];
  }

  /** Returns whether the file has all. The values are in the store, so a log that is away fails no call. */
  write(mustFlush: boolean = false): boolean {
    if (!this.file) return false;
    try {
      if (this.decisions.length > 0) this.catchUp();
      if (mustFlush) this.file.flush();
      return true;
    } catch (error) {
      warnOnce(`cannot write the decision log ${this.file.place}, and will try again: ${messageOf(error)}`);
      return false;
    }
  }

  /** For a checkpoint. It first puts on disk what it can. */
  backlog(): Backlog {
    const { serial, decisions } = this;
    if (this.write(true)) return { serial, unwritten: [] };
    if (!this.isWanted && !this.file) return { serial };
    if (decisions.length <= MOST_UNWRITTEN) return { serial, unwritten: [...decisions] };
    warnOnce(
      `${decisions.length} decisions have reached no log, and are left out of it. Give each process the same \`log\`.`,
    );
    return { serial };
  }

  close(): void {
    this.write(true);
    this.file?.close();
  }
}
