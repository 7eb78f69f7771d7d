// Apart from openTuner, whose declaration may not lead to Node's types.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError, customField, messageOf, parseOptions, refuse, required, textField } from '#core';
import {
  Layout,
  TUNER_FIELDS,
  engineFrom,
  engineIn,
  entriesOf,
  requireRestriction,
  snapshotOf,
  type Engine,
  type TunerSnapshot,
} from '#tuner';
import { Cursor } from '../journal/journal.js';
import { STORE_FIELDS, isUrl, openJournal } from '../journal/open-journal.js';
import { LogFile } from '../log/log-file.js';
import { Recorder } from '../log/recorder.js';
import { requireSame, requireSameFields, requireSameRules } from './agreement.js';
import { Calls } from './calls.js';
import { Replica } from './replica.js';

const FIELDS = {
  ...STORE_FIELDS,
  ...TUNER_FIELDS,
  snapshot: customField<TunerSnapshot>('the first state', '', () => true),
  log: textField('the decision log'),
};

/** @param mayDiffer - Whether the store may hold other settings and rules, which an update could change. */
export async function openParts(
  options: unknown,
  mayDiffer: boolean,
): Promise<{ replica: Replica; calls: Calls; place: string }> {
  const { store, name, snapshot, log, ...given } = parseOptions('openTuner', FIELDS, options);
  const entries = given.settings === undefined ? undefined : entriesOf('openTuner', given.settings);
  const fresh = snapshot
    ? engineIn('openTuner', snapshot, (own) => new Layout(own, given.allowed))
    : entries && given.goal && engineFrom('openTuner', given, randomUUID());
  function requireAgreement(place: string, engine: Engine): void {
    requireSame(place, engine, given.goal, mayDiffer ? undefined : entries);
    requireSameFields(place, engine, given.context);
    if (!mayDiffer) requireSameRules(place, engine, given);
    requireRestriction('openTuner', engine);
  }
  if (snapshot && fresh) requireAgreement('the snapshot', fresh);
  const place = required('openTuner', 'store', store);
  if (log !== undefined && (isUrl(log) || resolve(log) === resolve(place)))
    refuse('openTuner', 'log', 'the path of a file other than the store', isUrl(log) ? 'a URL' : log);
  const recorder = new Recorder(log === undefined ? undefined : new LogFile(log));
  const replica = new Replica('openTuner', given.allowed, recorder);
  const cursor = new Cursor(replica, name);
  const journal = await openJournal(place, fresh ? 'create' : 'write', cursor).catch((error: unknown) => {
    recorder.close();
    if (fresh || !entries || !(error instanceof InputError) || !/ENOENT|A new one needs/.test(error.message))
      throw error;
    throw new InputError(`openTuner: goal must be 'minimize' or 'maximize' for a new store. ${error.message}`, {
      cause: error,
    });
  });
  const calls = new Calls(journal, cursor, replica);
  try {
    if (fresh && cursor.position === undefined) await journal.begin(cursor.first(snapshotOf(fresh)));
    requireAgreement(journal.place, replica.engine);
    try {
      recorder.catchUp();
    } catch (error) {
      throw new InputError(`cannot open ${log} as a decision log: ${messageOf(error)}`, { cause: error });
    }
    // An older format has the units as they were given. The first write makes a checkpoint due, and the second makes it.
    for (let turn = 0; turn < 2 && cursor.isOutdated; turn++) await calls.probe();
    if (given.allowed && !replica.engine.basics.restricted)
      await calls.submit({ kind: 'update', step: () => ['update', [], true] });
    return { replica, calls, place: journal.place };
  } catch (error) {
    await calls.close();
    throw error;
  }
}
