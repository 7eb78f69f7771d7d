import type { Observable } from 'rxjs';
import type {
  Ask,
  AskOptions,
  AskUnit,
  Gain,
  GainOptions,
  SituationOptions,
  Best,
  Chosen,
  Declaration,
  Receipt,
  TellOptions,
  TunerEvent,
  TunerOptions,
  TunerSnapshot,
  TunerStatus,
  Update,
  Updated,
} from '#tuner';

/** Where a tuner is kept. */
export interface StoreOptions {
  /** The path of a journal file or of a server's folder, or a URL like `redis://HOST:PORT/0`. */
  readonly store: string;
  /** Tells the tuners in one folder or one Redis apart. Default in Redis: `default`. A file holds one tuner. */
  readonly name?: string;
}

/**
 * The options of {@link openTuner}. A new store needs `settings` and `goal`, or a `snapshot`. One that exists is checked against those
 * that are given, and ignores `seed` and `snapshot`.
 */
export interface OpenTunerOptions<Settings extends Declaration> extends StoreOptions, Partial<TunerOptions<Settings>> {
  /** The state that a new store starts from, open asks and all. */
  readonly snapshot?: TunerSnapshot;
  /** A file of JSON lines that gets each settled decision once, with its probability. Processes on one machine may share it. */
  readonly log?: string;
}

/** A tuner that outlasts its process, and that several processes may share. Each call first replays what the others did. */
export interface StoredTuner<Settings extends Declaration = Declaration> {
  /** Chooses settings to try. Any process may tell the id, also after a restart. */
  ask(options?: AskOptions): Promise<Ask<Settings>>;
  /** Resolves once the value is stored. It is safe to retry: a second one is ignored, and its result says so. */
  tell(id: string | AskUnit, value: number, options?: TellOptions): Promise<Receipt>;
  /** Says that an ask crashed or timed out. It is safe to retry. */
  fail(id: string | AskUnit): Promise<Receipt>;
  /** Gives a measurement that was not asked for. One that is retried after a lost connection may count twice. */
  add(settings: Chosen<Settings>, value: number, options?: SituationOptions): Promise<Receipt>;
  /** For one context and time, or else for the recent visitors together. Undefined before any value. */
  best(options?: SituationOptions): Promise<Best<Settings> | undefined>;
  /** What tuning has gained over the baseline. It needs one. */
  gain(options?: GainOptions): Promise<Gain>;
  /** Serves these settings to everyone, in every process, until `pin(null)`. */
  pin(settings: Chosen<Settings> | null): Promise<void>;
  /** Changes the settings for every process, and `allowed` for this one. It gives the same tuner with new types. */
  update<const Changes extends Partial<Record<keyof Settings, Declaration[string]>> = object>(
    update: Update<Settings, Changes>,
  ): Promise<StoredTuner<Updated<Settings, Changes>>>;
  /** The counts of all processes together, the changes and the best settings. */
  status(): Promise<TunerStatus<Settings>>;
  /** Its whole state, for `restoreTuner`. */
  snapshot(): Promise<TunerSnapshot>;
  /** Changes and improvements, as this process replays them. It completes at `close`. */
  readonly events: Observable<TunerEvent<Settings>>;
  /** Finishes the calls that were made, and lets go of the store. */
  close(): Promise<void>;
}
