import { InputError, hashText, isRecord, refuse, show } from '#core';

/** All of an agent's state, as plain JSON data. Pass it to {@link restoreAgent}. */
export interface Snapshot {
  /** Marks it as an agent snapshot. */
  readonly format: 'driftgym-agent';
  /** The version of this format. */
  readonly formatVersion: number;
  /** The agent's id. */
  readonly agent: string;
  /** The state, opaque. It is one string so that no store can reorder or round any part of it. */
  readonly state: string;
  /** Detects damage. */
  readonly checksum: string;
}

// The versions differ in the state of `auto`, which reads them all. From 3 on, an open action may have a time.
const VERSION = 4;

function toBase64({ buffer, byteOffset, byteLength }: Float64Array): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = '';
  for (let i = 0; i < byteLength; i += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(i, i + 8192));
  return btoa(text);
}

function fromBase64(encoded: string): Float64Array {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

function encode(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return { $float64: toBase64(value) };
  // A user's field may have the name of one of these marks.
  if (isRecord(value) && ('$float64' in value || '$number' in value || '$entries' in value))
    return { $entries: Object.entries(value) };
  return typeof value === 'number' && !Number.isFinite(value) ? { $number: String(value) } : value;
}

function decode(
  _key: string,
  value: { $float64?: string; $number?: string; $entries?: [string, unknown][] } | null,
): unknown {
  if (value?.$entries !== undefined) return Object.fromEntries(value.$entries);
  if (value?.$number !== undefined) return Number(value.$number);
  return value?.$float64 === undefined ? value : fromBase64(value.$float64);
}

/** As JSON that also holds typed arrays and infinities. */
export const encodeState = (content: object): string => JSON.stringify(content, encode);
export const decodeState = (text: string): unknown => JSON.parse(text, decode);

export function seal(agent: string, content: object): Snapshot {
  const state = encodeState(content);
  return { format: 'driftgym-agent', formatVersion: VERSION, agent, state, checksum: hashText(`${agent} ${state}`) };
}

export function unseal(snapshot: Snapshot): unknown {
  if (snapshot?.format !== 'driftgym-agent') {
    refuse('restoreAgent', 'the snapshot', 'an object from agent.snapshot() (JSON.parse it if it is text)', snapshot);
  }
  const { formatVersion, agent, state, checksum } = snapshot;
  if (formatVersion > VERSION) {
    throw new InputError(
      `restoreAgent: the snapshot has format version ${formatVersion}, newer than this driftgym reads (${VERSION}). Upgrade driftgym.`,
    );
  }
  if (!Number.isInteger(formatVersion) || formatVersion < 1)
    throw new InputError(`restoreAgent: the snapshot is damaged: its formatVersion is ${show(formatVersion)}`);
  if (typeof state !== 'string' || hashText(`${agent} ${state}`) !== checksum) {
    throw new InputError('restoreAgent: the snapshot is damaged: its content does not match its checksum');
  }
  return decodeState(state);
}
