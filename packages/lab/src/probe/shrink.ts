// Makes a failing world plainer, one trait at a time, for as long as the failure stays.
import type { WildOptions, WildTraits } from '#envs';
import { FLOOR, crashIn, ratioIn, suits, type Arena, type Bout } from './arena.js';
import { isHang, type Suspect } from './search.js';

type Move = (traits: WildTraits) => WildOptions | false;

/** A plainer world keeps the failure if its ratio is beyond this and chance, and keeps this share of the first one's logarithm. */
const STAYS = { ratio: 1.3, coverage: 0.9, share: 0.6 };
export const SHRINKING_SEEDS: number = 5;
const LEAST_HORIZON = 100;

const asArms = (arms: number): WildOptions => ({ space: 'arms', arms, dimension: undefined, lengthscale: undefined });
const half = (count: number): number => Math.ceil(count / 2);
const fewerArms: Move = ({ space, arms = 0 }) =>
  arms > 3 && { space: space === 'plane' ? 'line' : space, arms: half(arms) };
const shorter: Move = ({ horizon, pace }) =>
  horizon >= 2 * LEAST_HORIZON && { horizon: half(horizon), pace: half(pace) };

/** In their order. One with `repeats` is tried again for as long as it succeeds. */
const MOVES: readonly { move: Move; repeats?: true }[] = [
  { move: ({ level }) => level > 0 && { level: 0 } },
  { move: ({ sign }) => sign === 'negative' && { sign: 'positive' } },
  { move: ({ scale }) => scale !== 1 && { scale: 1 } },
  { move: ({ reward }) => reward !== 'normal' && { reward: 'normal' } },
  { move: ({ space, arms }) => (space !== 'arms' || arms !== 2) && asArms(2) },
  { move: ({ space, arms = 16 }) => space !== 'arms' && asArms(Math.min(arms, 16)) },
  { move: ({ space }) => space === 'box' && { space: 'line', arms: 24, dimension: undefined } },
  { move: ({ motion }) => motion !== 'still' && { motion: 'still' } },
  { move: ({ motion }) => motion !== 'still' && motion !== 'jump' && { motion: 'jump' } },
  { move: ({ shape }) => shape !== 'smooth' && { shape: 'smooth' } },
  { move: fewerArms, repeats: true },
  { move: shorter, repeats: true },
];

/** Two crashes are one if their messages differ only in their numbers. */
export const kindOfCrash = (bout: Bout): string | undefined =>
  crashIn(bout)?.message.replace(/\[.*?\]|-?\d[\d.e+-]*(?![\d)])/g, '#');

function stays(first: Suspect, bout: Bout): boolean {
  if (!first.rival) return kindOfCrash(bout) === kindOfCrash(first.bout);
  const found = bout.rivals.length > 0 ? ratioIn(bout, bout.rivals[0], FLOOR.searching, STAYS.coverage) : undefined;
  return (
    found !== undefined && found.low > 1 && found.ratio >= Math.max(STAYS.ratio, Math.exp(STAYS.share * first.score))
  );
}

/** Yields each bout that must be played before it can go on, and the plainest failure so far. */
function* shrinking(arena: Arena, first: Suspect): Generator<{ bout: Bout; best: Suspect }, Suspect> {
  let best = first;
  for (const { move, repeats } of MOVES)
    for (let change; (change = move(best.world.traits));) {
      // What the user has fixed stays.
      if (
        Object.entries(change).some(
          ([trait, value]) => trait in arena.given && value !== best.world.traits[trait as keyof WildTraits],
        )
      )
        break;
      const world = arena.worldOf({ ...best.world.traits, ...change });
      if (!suits(arena.agent, world)) break;
      const bout = first.rival
        ? arena.boutIn(world, [first.rival], SHRINKING_SEEDS)
        : arena.boutIn(world, [], isHang(first.bout) ? 1 : SHRINKING_SEEDS, crashIn(best.bout)?.seed);
      yield { bout, best };
      if (!stays(first, bout)) break;
      best = { ...best, world, bout };
      if (!repeats) break;
    }
  return best;
}

/**
 * All take each step together, to fill the threads.
 *
 * @param reserved - The episodes that must be left.
 */
export async function shrink(arena: Arena, suspects: readonly Suspect[], reserved: number): Promise<Suspect[]> {
  const walks = suspects.map((suspect) => shrinking(arena, suspect));
  let steps = walks.map((walk) => walk.next());
  for (;;) {
    const bouts = steps.flatMap(({ done, value }) => (done ? [] : [value.bout]));
    if (bouts.length === 0 || arena.left - bouts.length * (2 * SHRINKING_SEEDS + 1) < reserved)
      return steps.map(({ done, value }) => (done ? value : value.best));
    await arena.play(bouts);
    steps = steps.map((step, i) => (step.done ? step : walks[i].next()));
  }
}
