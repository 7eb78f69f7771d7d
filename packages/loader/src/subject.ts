import type { AsyncAgent } from '#core';

export type Options = Readonly<Record<string, unknown>>;
/** The options that were given several values. */
export type Axes = Readonly<Record<string, readonly unknown[]>>;
export type Factory = (options: Options) => unknown;

/** A user's file, with the options for its function. */
export interface ModuleSpec {
  /** As the user wrote it. */
  readonly path: string;
  readonly options: Options;
}

/** What a module is made of. */
export interface Fingerprint {
  /** Of all that it loads or reads. It does not depend on where the files lie. */
  readonly hash: string;
  /** The hash of each of its own source files, by path, to tell an edit during a run. */
  readonly code: Readonly<Record<string, string>>;
}

export interface BuiltinSpec {
  readonly kind: 'builtin';
  readonly id: string;
  readonly options: Options;
}

/** An id or a file's path with any options or lists, as on the command line; a factory; or one of those with a label. */
export type AgentInput = string | (() => AsyncAgent) | LabelledAgent;

/** An agent under a name of your choice. */
export interface LabelledAgent {
  /** An id, a file or a factory. */
  readonly agent: string | (() => AsyncAgent);
  /** Its name in every table and figure. The members of a sweep add their own values to it. */
  readonly label: string;
}
