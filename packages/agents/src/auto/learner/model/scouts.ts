// One scout for each kind of change. It lives while it predicts better than a newborn one would, as a CUSUM does. So young
// hypotheses need no room in the beam.
import { BEAM } from '../../constants.js';
import type { Reading } from './model.js';
import type { Story } from './story.js';

/** A change that may have come just before a pool: its odds since the last one, and the log likelihood that it gains. */
export interface Suspicion extends Readonly<Record<'odds' | 'gain', number>> {
  /** Names its scout. */
  readonly key: string | number;
  born(odds: number): Story;
}

/** A change that gains more than this on one pool came at that pool, and shares no odds with earlier ones. */
const PLAIN = 3;

export class Scouts {
  private readonly living: Map<Suspicion['key'], Story> = new Map();
  /** The odds of changes that have had no scout yet. */
  private readonly unborn: Map<Suspicion['key'], number> = new Map();

  constructor(private readonly gainToBeBorn: number) {}

  get stories(): Story[] {
    return [...this.living.values()];
  }

  /** @param usual - The pool's evidence with no change. */
  renew({ key, odds, gain, born }: Suspicion, reading: Reading, usual: number): void {
    const scout = this.living.get(key);
    if (scout && Math.log(scout.weight / odds) + scout.belief.weigh(reading) - usual > gain) {
      scout.weight += gain > PLAIN ? 0 : odds;
      return;
    }
    const all = odds + (gain > PLAIN ? 0 : (this.unborn.get(key) ?? 0));
    const isBorn = all > 0 && (gain > this.gainToBeBorn || all * Math.exp(gain) > BEAM.join);
    if (isBorn) this.living.set(key, born(all));
    else this.living.delete(key);
    this.unborn.set(key, isBorn ? 0 : all * Math.exp(gain));
  }

  /** Returns those that have earned a place in the beam, and lets go of those that are no longer suspected. */
  review(suspicions: readonly Suspicion[]): Story[] {
    const proven = this.stories.filter(({ weight }) => weight > BEAM.join);
    for (const [key, { weight }] of this.living)
      if (weight > BEAM.join || !suspicions.some((one) => one.key === key)) this.living.delete(key);
    return proven;
  }
}
