// The records of a tuner's journal, which are the same in a file and in Redis.
import { crc32 } from 'node:zlib';
import { InputError, show, type Context } from '#core';
import type { AskTarget, Decision, Entries, Metrics, RuleChanges, Serving, TunerSnapshot, Value } from '#tuner';
import type { Backlog } from '../log/recorder.js';

/**
 * Version 1 has no times and no contexts in its steps. Version 2 has `ask` for `serve`, and no units, rules or pins.
 * Version 3 has the units as they were given, and no pages or `replace`.
 */
export const JOURNAL_VERSION = 4;

/** What one call did. An ask's number is its place among the asks. */
export type JournalStep =
  | readonly [kind: 'serve', ask: Decision & Serving]
  | readonly [kind: 'ask', values: readonly Value[], exploring: boolean, time?: number, context?: Context]
  | readonly [kind: 'tell', ask: AskTarget, value: number, time?: number | null, metrics?: Metrics]
  | readonly [kind: 'fail', ask: AskTarget]
  | readonly [kind: 'add', values: readonly Value[], value: number, time?: number | null, context?: Context]
  | readonly [kind: 'update', entries: Entries, restricted: boolean, rules?: RuleChanges]
  | readonly [kind: 'pin', values: readonly Value[] | null]
  | readonly [kind: 'replace', tuner: TunerSnapshot]
  // It closes the windows that have passed by its batch's time.
  | readonly [kind: 'advance'];

const STEP_KINDS: readonly unknown[] = [
  'serve',
  'ask',
  'tell',
  'fail',
  'add',
  'update',
  'pin',
  'replace',
  'advance',
] satisfies JournalStep[0][];

/** A journal that a process has brought back, after its store had lost it. */
export interface Revival {
  readonly id: string;
  /** The asks since are numbered above this, so that they cannot be taken for any that the process had not seen. */
  readonly skipped: number;
}

/** The first record: the whole state after some number of batches. */
export interface Checkpoint {
  readonly format: 'driftgym-journal';
  readonly formatVersion: number;
  readonly position: number;
  readonly id: string;
  readonly name?: string;
  /** The id of the journal's first checkpoint. */
  readonly origin?: string;
  /** The last one. */
  readonly revival?: Revival;
  /** Whether this is the state that was brought back, which a process that knows a later one may replace. */
  readonly isProvisional?: boolean;
  readonly log?: Backlog;
  /** The number of records that follow with the tuner's asks. Absent if the snapshot has them. */
  readonly pages?: number;
  readonly tuner: TunerSnapshot;
}

export interface Page {
  readonly page: string;
}

/** The steps of the calls that one process made at once. */
export interface Batch {
  readonly id: string;
  /** The number of batches that its writer had read. */
  readonly after: number;
  /** In milliseconds since 1970. */
  readonly time: number;
  readonly steps: readonly JournalStep[];
  /** Present if its writer keeps a decision log. */
  readonly isLogged?: true;
}

export const CHECKSUM_LENGTH = 8;
const checksumOf = (text: string | Buffer): string => crc32(text).toString(16).padStart(CHECKSUM_LENGTH, '0');

/** JSON, a tab and a checksum. */
export function lineOf(record: object): string {
  const text = JSON.stringify(record);
  return `${text}\t${checksumOf(text)}`;
}

/** Undefined unless the line is whole. */
export function recordIn(line: Buffer): object | undefined {
  const end = line.length - CHECKSUM_LENGTH - 1;
  if (end < 2 || line.toString('latin1', end) !== `\t${checksumOf(line.subarray(0, end))}`) return undefined;
  return JSON.parse(line.toString('utf8', 0, end)) as object;
}

/** How every checkpoint begins, in any version. */
export const OPENING = '{"format":"driftgym-journal","formatVersion":';

export function refuseNewer(place: string, line: Buffer): void {
  const start = line.toString('latin1', 0, OPENING.length + 16);
  const version = start.startsWith(OPENING) ? parseInt(start.slice(OPENING.length)) : NaN;
  if (version > JOURNAL_VERSION)
    throw new InputError(
      `${place} has format version ${version}, newer than this driftgym reads (${JOURNAL_VERSION}). Upgrade driftgym.`,
    );
}

/** To skip a step would leave this process with another state than its writer's. */
export function requireKnownSteps({ steps }: Batch, place: () => string): void {
  const unknown = steps.findIndex((step) => !Array.isArray(step) || !STEP_KINDS.includes(step[0]));
  if (unknown >= 0)
    throw new InputError(
      `${place()} has a kind of record that this driftgym does not know: ${show(steps[unknown]?.[0])}. Upgrade driftgym. It is left as it is.`,
    );
}

export function refuseDamage(place: string, problem: string): never {
  throw new InputError(`${place} is damaged: ${problem}. It is left as it is.`);
}
