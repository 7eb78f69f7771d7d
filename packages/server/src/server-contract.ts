import type { OpenTunerOptions } from '#store';
import type { Declaration, TunerOptions } from '#tuner';

/** One tuner's options: those of `createTuner`, and a decision log. */
export interface ServedOptions extends TunerOptions<Declaration>, Pick<OpenTunerOptions<Declaration>, 'log'> {}

/** The content of `tuners.json`, or the default export of a module in its place. */
export interface TunersFile {
  /** Up to 1,000 tuners, by name. */
  readonly tuners: Readonly<Record<string, ServedOptions>>;
}

/** The options of {@link serveTuners}. */
export interface ServeOptions {
  /** A folder for the journals, or a URL like `redis://HOST:PORT`. Default `driftgym-tuners`. */
  readonly store?: string;
  /** Default 8787. With 0 it takes a free one. */
  readonly port?: number;
  /** Default 127.0.0.1. Any but loopback needs a token. */
  readonly host?: string;
  /** What callers must send as a bearer token. Default: the variable `DRIFTGYM_TOKEN`, if it is set. */
  readonly token?: string;
  /** On loopback: more names that a Host header may have, such as a proxy's. */
  readonly allowHosts?: readonly string[];
  /** Hears each line of the log, as its message and as a whole. */
  readonly onMessage?: (message: string, entry: LogEntry) => void;
}

/** One line of a server's log. It holds no token and no visitor's id. */
export interface LogEntry {
  /** In ISO 8601. */
  readonly time: string;
  /** How urgent it is. */
  readonly level: 'info' | 'warn' | 'error';
  /** What happened. */
  readonly event: 'start' | 'change' | 'pin' | 'replace' | 'warning' | 'outage' | 'recovery' | 'refusal';
  /** The same in words. */
  readonly message: string;
  /** The tuner's name, where it is about one. */
  readonly tuner?: string;
  /** Of a warning: its code, as in `status()`. */
  readonly code?: string;
  /** Of a refusal: the reply's status. */
  readonly status?: number;
}

/** A server that is listening. */
export interface TunerServer {
  /** Such as `http://127.0.0.1:8787`. */
  readonly url: string;
  /** Finishes the requests that are under way, and lets go of the stores. */
  close(): Promise<void>;
}
