import { closingAfter } from '../episode/closing.js';
import { show } from '../input/errors.js';
import type { Seed } from '../random/random.js';
import { Violation } from './finding.js';

/** Plays an episode and returns what was seen at each step. */
export type Play<Subject> = (subject: Subject, seed: Seed) => Promise<unknown[]>;

function firstDifference(a: readonly unknown[], b: readonly unknown[]): string | undefined {
  const step = a.findIndex((value, index) => JSON.stringify(value) !== JSON.stringify(b[index]));
  return step < 0 ? undefined : `at step ${step + 1}, ${show(a[step])} and then ${show(b[step])}`;
}

/** One seed must give one episode: in two new subjects, and in a used one. */
export function requireRepeatable<Subject>(
  create: () => Promise<Subject>,
  play: Play<Subject>,
  where: string,
): Promise<void> {
  return closingAfter((own) => compareEpisodes(async () => own(await create()), play, where));
}

async function compareEpisodes<Subject>(
  create: () => Promise<Subject>,
  play: Play<Subject>,
  where: string,
): Promise<void> {
  const used = await create();
  const first = await play(used, 1);
  const fresh = firstDifference(first, await play(await create(), 1));
  if (fresh) {
    const cause = 'unseeded randomness, or a variable at module level';
    throw new Violation('unseeded-randomness', `${where}, two new instances differ on one seed (${cause}): ${fresh}`);
  }
  await play(used, 2);
  const again = firstDifference(first, await play(used, 1));
  if (again)
    throw new Violation('state-survives-reset', `${where}, one seed gives another episode after a reset: ${again}`);
}
