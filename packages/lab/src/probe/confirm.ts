// From suspects to failures. The search has picked the worst of many, so only seeds that it never saw can convict.
import { FLOOR, crashIn, ratioIn, type Arena, type Bout } from './arena.js';
import { narrow, suspectIn, type Suspect } from './search.js';
import { kindOfCrash, shrink } from './shrink.js';

const MOST_FAILURES = 5;
const SEEDS = { confirming: 14, reporting: 16 };
/** The chance of any false failure, and the least ratio that is worth a word. */
const VERDICT = { alpha: 0.05, ratio: 1.2 };
/** About what one suspect costs, from its confirmation to its report. */
const EPISODES_FOR_ONE = 330;
const MOST = { suspects: 6, crashes: 2 };

function convicts(bout: Bout, among: number): boolean {
  const found = ratioIn(bout, bout.rivals[0], FLOOR.searching, 1 - VERDICT.alpha / among);
  return found !== undefined && found.low > 1 && found.ratio >= VERDICT.ratio;
}

const replayed = (arena: Arena, suspects: readonly Suspect[], seeds: number): Promise<readonly Bout[]> =>
  arena.play(suspects.map(({ world, rival }) => arena.boutIn(world, rival ? [rival] : [], seeds)));

function firstOfEach<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  return items.filter((item, i) => items.findIndex((other) => keyOf(other) === keyOf(item)) === i);
}

/** Worlds that differ only in their sizes tell one story. */
function storyOf({ world: { traits } }: Bout): string {
  return [
    traits.space,
    traits.motion,
    traits.reward,
    traits.sign,
    Math.sign(traits.scale - 1),
    traits.level > 0,
  ].join();
}

/** The bout that shows each failure: crashes first, and then the largest ratio. */
export async function failuresAmong(arena: Arena, surveyed: readonly Bout[]): Promise<Bout[]> {
  const count = Math.min(Math.ceil(arena.budget / EPISODES_FOR_ONE), MOST.suspects);
  const { suspects, crashes } = await narrow(arena, surveyed, count);
  const trials = await replayed(arena, suspects, SEEDS.confirming);
  const confirmed = trials.filter((bout) => convicts(bout, trials.length)).flatMap(suspectIn);
  const crashed = firstOfEach([...crashes, ...trials.filter(crashIn)], kindOfCrash)
    .slice(0, MOST.crashes)
    .map((bout): Suspect => ({ world: bout.world, bout, score: Infinity, seeds: 1 }));
  const plain = await shrink(arena, [...crashed, ...confirmed], confirmed.length * (2 * SEEDS.reporting + 2));
  const finals = await replayed(arena, plain.slice(crashed.length), SEEDS.reporting);
  // Shrinking is a search too. Where its result does not hold, the world before it stands.
  const shown = finals.map((bout, i) => (convicts(bout, 1) ? bout : confirmed[i].bout));
  const sizeOf = (bout: Bout): number => ratioIn(bout, bout.rivals[0], FLOOR.reporting)?.ratio ?? 0;
  return [
    ...plain.slice(0, crashed.length).map(({ bout }) => bout),
    ...firstOfEach(
      shown.sort((a, b) => sizeOf(b) - sizeOf(a)),
      storyOf,
    ),
  ].slice(0, MOST_FAILURES);
}
