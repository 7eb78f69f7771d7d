// For a reader, the values in line may be most of what there is to go on.
import { createAdvisor, decodeState, encodeState, type Sealed } from '#agents';
import { createRandom } from '#core';
import { FLAG } from './asks/table.js';
import type { Engine } from './engine.js';
import { outcomeAt } from './learning.js';

/** A tuner, or a preview of it. */
export interface Believer extends Pick<Engine, 'policy' | 'sign' | 'basics' | 'layout'> {
  /** Whether it rests on the first values to come among many that have not, and so has no interval. */
  readonly isCensored?: boolean;
}

/** The values in line are previewed once they are this share of those learned, unless more than this share of their asks is silent. */
const PREVIEW = { share: 0.25, silence: 0.15 };
/** The most values that a preview takes, with an interval and without. */
const MOST = { sound: 4096, censored: 256 };

/** The tuner as it would be, were the values in line learned now. It changes nothing. */
export function believerOf(engine: Engine): Believer {
  const { book, basics, layout, sign } = engine;
  const { table } = book;
  if (book.held === 0 || book.held < PREVIEW.share * engine.policy.rewards) return engine;
  let end = table.length;
  while (!(table.flags[end - 1] & FLAG.held)) end--;
  const isCensored = book.silenceAmong(book.head, end) > PREVIEW.silence;
  if (isCensored && engine.policy.rewards > 0) return engine;
  const policy = createAdvisor({ space: layout.space, random: createRandom(0), contextFields: basics.fields });
  policy.load(decodeState(encodeState(engine.policy.save())) as Sealed);
  policy.restraint = engine.guards;
  for (let at = book.head, left = isCensored ? MOST.censored : MOST.sound; at < end && left > 0; at++) {
    const outcome = table.flags[at] & FLAG.held ? outcomeAt(engine, at) : undefined;
    if (outcome) policy.learn(outcome);
    left -= Number(outcome !== undefined);
  }
  return { policy, sign, basics, layout, isCensored };
}
