import type { Declaration } from '#tuner';
import { openParts } from './open-parts.js';
import type { OpenTunerOptions, StoredTuner } from './store-contract.js';
import { storedTuner } from './stored-tuner.js';

/**
 * Opens a tuner that is kept in a journal file or in Redis, and creates it if it is not there.
 *
 * @example
 * ```ts
 * import { openTuner } from 'driftgym/store';
 *
 * const tuner = await openTuner({ store: 'bids.journal', settings: { bid: { min: 0.1, max: 2 } }, goal: 'maximize' });
 * const { id } = await tuner.ask();
 * await tuner.tell(id, 0.4);
 * console.log((await tuner.tell(id, 0.4)).ignored); // → true
 * await tuner.close();
 * ```
 */
export async function openTuner<const Settings extends Declaration = Declaration>(
  options: OpenTunerOptions<Settings>,
): Promise<StoredTuner<Settings>> {
  const { replica, calls } = await openParts(options, false);
  return storedTuner(replica, calls);
}
