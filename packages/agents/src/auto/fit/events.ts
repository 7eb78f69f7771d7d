// The noise of rewards that are mostly on an edge, such as sales among zeros. It goes with the size of an event.
import { clamp, sumOf } from '#core';
import type { Pool } from '../history/round.js';
import { MOST_PLACES, fitDispersion, type Dispersion } from '../model/dispersion.js';
import type { Likelihood } from '../model/likelihood.js';

/** No point counts for more degrees of freedom, or the one that is played most would speak for those not yet seen. */
const MOST_FREEDOM = 60;
/** The least squared coefficient of variation that the sizes of one point's events are taken to have. */
const LEAST_VARIATION = 0.1;

/** Below this, each point has a size of its own. One that has had no event may have larger ones, by this factor. */
const OWN_SIZES = { variation: 0.5, unseen: 3, shrinkage: 4 };

/** The noise variance at the pivot, and each point's factor. They rest on the events alone, however many zeros lay between. */
export function noiseOfEvents(
  likelihood: Likelihood,
  pools: readonly Pool[],
): { noise: number; dispersion: Dispersion } {
  const { low, high, unit } = likelihood.scaled;
  const distance = (reward: number): number => Math.min(reward - low, high - reward);
  const largest = ({ least, most }: Pool): number => Math.max(distance(least), distance(most));
  // A pool that was moved between levels under another likelihood can have a scatter and no event.
  const eventful = pools
    .filter((pool) => pool.count > 1 && pool.squares > 0 && largest(pool) > 0 && distance(pool.mean) > 0)
    .map((pool) => {
      const size = distance(pool.mean) + pool.squares / (pool.count * distance(pool.mean));
      return { ...pool, events: (pool.count * distance(pool.mean)) / size, excess: largest(pool) / size - 1 };
    });
  // Where all of a point's events are of one size, as at a price, a single one shows it.
  const repeats = sumOf(eventful, ({ events }) => Math.max(events - 1, 0));
  const variation = (1 + sumOf(eventful, ({ events, excess }) => Math.max(events - 1, 0) * excess)) / (1 + repeats);
  const scatters = eventful.map(({ point, count, mean, squares, events }) => {
    const freedom = Math.min((2 * events) / clamp(variation, LEAST_VARIATION, 1), MOST_FREEDOM);
    return { point, freedom, squares: (freedom * squares) / (count - 1) / likelihood.varianceOf(mean) / unit ** 2 };
  });
  const noise = sumOf(scatters, ({ squares }) => squares) / sumOf(scatters, ({ freedom }) => freedom) || 1;
  if (variation > OWN_SIZES.variation) return { noise, dispersion: fitDispersion(scatters, 3) };
  const places = scatters
    .sort((a, b) => b.freedom - a.freedom)
    .slice(0, MOST_PLACES)
    .map((one) => ({ ...one, squares: one.squares / noise }));
  return { noise, dispersion: { places, shrinkage: OWN_SIZES.shrinkage, elsewhere: OWN_SIZES.unseen } };
}
