// Reads a stored state of any release. An old one is replayed from the history that it holds.
import type { Sealed } from '../advisor.js';
import { newPatience } from '../choice/patience.js';
import type { Ground } from '../learner/fit/refit.js';
import type { Pool } from '../learner/history/pool.js';
import { Learner } from '../learner/learner.js';
import { fromFormat1, type Format1 } from './format-1.js';
import { fromFormat2, type Format2 } from './format-2.js';
import { fromFormat3, poolsOfRound, type Format3, type Retired3 } from './format-3.js';
import { unpacked, type AutoState, type PackedPools, type Wrapping } from './state.js';

export type Restored = Partial<Wrapping> & { readonly learner: Learner };

export function restored(sealed: Sealed, ground: Ground): Restored {
  const stored = sealed as AutoState | Format3 | Format2 | Format1;
  if ('version' in stored && stored.version === 4) {
    const history = unpacked(stored.learner.history, ground.isCategory);
    return { ...stored, learner: new Learner(ground, { ...stored.learner, history }) };
  }
  const { history, clock, terms, feasibility, patience } =
    'version' in stored
      ? fromFormat3(stored, ground.isCategory)
      : 'trackers' in stored
        ? fromFormat1(ground.space, stored)
        : fromFormat2(stored);
  const learner = Learner.replaying(ground, history, clock, terms);
  return { learner, feasibility, patience: { ...newPatience(), ...patience } };
}

export function retiredPools(sealed: Sealed, { isCategory }: Ground): Pool[] {
  const record = sealed as PackedPools | Retired3;
  if (!('round' in record)) return unpacked(record, isCategory);
  return poolsOfRound(record.round).map((pool) => ({ ...pool, values: isCategory.map(() => undefined) }));
}
