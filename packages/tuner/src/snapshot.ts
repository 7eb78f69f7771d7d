import { decodeState, encodeState } from '#agents';
import { InputError, hashText, refuse, show } from '#core';
import type { TunerSnapshot } from './contract.js';
import { Engine, type EngineState } from './engine.js';
import type { Entries } from './settings/declaration.js';
import type { Layout } from './settings/layout.js';

// Version 1 has an earlier state of `auto`, no times, and nothing of retired values. Version 2 has its open asks in
// another form, and no rules, pin or guards. Version 3 has the state of an `auto` with two models.
const VERSION = 4;

export function snapshotOf(engine: Engine): TunerSnapshot {
  const state = encodeState(engine.save());
  return { format: 'driftgym-tuner', formatVersion: VERSION, state, checksum: hashText(state) };
}

export function engineIn(owner: string, snapshot: TunerSnapshot, layoutOf: (entries: Entries) => Layout): Engine {
  if (snapshot?.format !== 'driftgym-tuner')
    refuse(owner, 'the snapshot', 'an object from tuner.snapshot() (JSON.parse it if it is text)', snapshot);
  const { formatVersion, state, checksum } = snapshot;
  if (formatVersion > VERSION)
    throw new InputError(
      `${owner}: the snapshot has format version ${formatVersion}, newer than this driftgym reads (${VERSION}). Upgrade driftgym.`,
    );
  if (!Number.isInteger(formatVersion) || formatVersion < 1)
    throw new InputError(`${owner}: the snapshot is damaged: its formatVersion is ${show(formatVersion)}`);
  if (typeof state !== 'string' || hashText(state) !== checksum)
    throw new InputError(`${owner}: the snapshot is damaged: its content does not match its checksum`);
  return Engine.restore(decodeState(state) as EngineState, layoutOf);
}
