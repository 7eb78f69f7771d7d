// A stored tuner whose options are kept in a file, which has the last word on them.
import {
  differences,
  engineFrom,
  revised,
  revisionFrom,
  type Declaration,
  type Engine,
  type TunerOptions,
} from '#tuner';
import { requireSame, requireSameFields } from './agreement.js';
import { openParts } from './open-parts.js';
import type { OpenTunerOptions, StoredTuner } from './store-contract.js';
import { advancing, storedTuner } from './stored-tuner.js';

export interface DeclaredTuner {
  readonly tuner: StoredTuner;
  /** Where it is, fit to print. */
  readonly place: string;
  /** How the options differ from those in the store, a phrase for each. */
  readonly differences: readonly string[];
  /** Makes the store's options those that were given. */
  align(): Promise<void>;
  /** The state as it was last read. */
  known(): Engine;
  /** The state as it is now. */
  latest(): Promise<Engine>;
  /** Rejects if a value could not be stored now. */
  probe(): Promise<void>;
}

const RULES = ['wait', 'baseline', 'guards', 'explore'] as const;

/** With a baseline's values by their names, whose order may differ. */
function rulesOf({ basics: { rules }, layout }: Engine): string[] {
  const { values = [], ...rest } = rules.baseline ?? {};
  const settings = Object.fromEntries(Object.entries(layout.named(values)).sort(([a], [b]) => (a < b ? -1 : 1)));
  const named = { ...rules, baseline: rules.baseline && { settings, ...rest } };
  return RULES.map((name) => JSON.stringify(named[name]) ?? 'none');
}

/** Refuses differences that no update could make, and changes nothing until `align` is called. */
export async function openDeclared(
  options: OpenTunerOptions<Declaration> & TunerOptions<Declaration>,
): Promise<DeclaredTuner> {
  const { settings, goal, allowed, context = {}, wait = null, baseline = null, guards = null, explore = 0 } = options;
  const wanted = engineFrom('openTuner', { settings, goal, allowed, context, wait, baseline, guards, explore });
  const { replica, calls, place } = await openParts(options, true);
  const tuner = storedTuner(replica, calls);
  try {
    const [held, { entries }] = [replica.engine, wanted.layout];
    requireSameFields(place, held, context);
    const moves = differences(held.layout.entries, entries);
    if (
      entries.length !== held.layout.entries.length ||
      entries.some(([name]) => !held.layout.entries.some(([own]) => own === name))
    )
      requireSame(place, held, goal, entries);
    const [before, after] = [rulesOf(held), rulesOf(wanted)];
    const rules = RULES.flatMap((name, i) =>
      before[i] === after[i] ? [] : `${name} goes from ${before[i]} to ${after[i]}`,
    );
    const update = { ...(moves.length > 0 && { settings }), wait, baseline, guards, explore };
    const all = [...moves, ...rules];
    if (all.length > 0) revised(held, revisionFrom(update));
    return {
      tuner,
      place,
      differences: all,
      align: async (): Promise<void> => void (all.length > 0 && (await tuner.update(update))),
      probe: () => calls.probe(),
      known: () => replica.engine,
      latest: () => calls.submit({ kind: 'advance', step: advancing }).then(() => replica.engine),
    };
  } catch (error) {
    await tuner.close();
    throw error;
  }
}
