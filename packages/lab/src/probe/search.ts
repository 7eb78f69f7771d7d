// Finds the settings in which an agent does worst: one episode on many, and then more on the fewer that look bad.
import type { Participant } from '../plan/source.js';
import { FLOOR, crashIn, ratioIn, suits, type Arena, type Bout, type WildWorld } from './arena.js';

/** A world in which the agent seems to fail: against a rival, or by a crash. */
export interface Suspect {
  readonly world: WildWorld;
  readonly rival?: Participant;
  /** The last that it played. */
  readonly bout: Bout;
  /** The mean logarithm of the ratio, over so many seeds. */
  readonly score: number;
  readonly seeds: number;
}

/** The share of the episodes that the survey takes. */
const SURVEY = 0.35;
/** Each heat keeps this share of the suspects, and gives them so many more seeds. */
const HEATS = [
  { kept: 1 / 4, seeds: 2 },
  { kept: 1 / 2, seeds: 3 },
];
/** Each hang costs the whole timeout, so the survey goes in batches and ends after a few. */
const [BATCH, MOST_HANGS] = [24, 3];
/** Two suspects are worth confirming apart if so many of these traits differ. */
const TELLING = { traits: ['space', 'motion', 'reward', 'sign', 'scale', 'level'] as const, differing: 3 };

export const isHang = (bout: Bout): boolean => crashIn(bout)?.message.startsWith('timed out') ?? false;

export async function survey(arena: Arena, rivals: readonly Participant[], firstSetting: number): Promise<Bout[]> {
  const { given } = arena;
  const count = given.setting === undefined ? Math.floor((SURVEY * arena.budget) / (rivals.length + 2)) : 1;
  const worlds: WildWorld[] = [];
  for (let i = 0; worlds.length < count && i < 20 * count; i++) {
    const world = arena.worldOf({ setting: firstSetting + i, ...given });
    if (suits(arena.agent, world) && rivals.some((rival) => suits(rival, world))) worlds.push(world);
  }
  const bouts: Bout[] = [];
  for (let at = 0; at < worlds.length && bouts.filter(isHang).length < MOST_HANGS; at += BATCH)
    bouts.push(...(await arena.play(worlds.slice(at, at + BATCH).map((world) => arena.boutIn(world, rivals, 1)))));
  return bouts;
}

/** Against the rival that beats it by the most. */
export function suspectIn(bout: Bout): Suspect[] {
  const suspects = bout.rivals.flatMap((rival) => {
    const found = ratioIn(bout, rival, FLOOR.searching);
    return found
      ? [{ world: bout.world, rival: rival.agent, bout, score: Math.log(found.ratio), seeds: rival.runs }]
      : [];
  });
  return worstFirst(suspects).slice(0, 1);
}

const worstFirst = (suspects: readonly Suspect[]): Suspect[] => suspects.toSorted((a, b) => b.score - a.score);

/** The worst, but none that is much like a worse one while others are left. */
function unlike(suspects: readonly Suspect[], count: number): Suspect[] {
  const picked: Suspect[] = [];
  const differs = (one: Suspect, other: Suspect): boolean =>
    TELLING.traits.filter((trait) => one.world.traits[trait] !== other.world.traits[trait]).length >= TELLING.differing;
  const sorted = worstFirst(suspects).filter(({ score }) => score > 0);
  for (const one of sorted) if (picked.every((other) => differs(one, other))) picked.push(one);
  return [...new Set([...picked, ...sorted])].slice(0, count);
}

/** @returns The suspects to confirm, and every bout in which the agent crashed. */
export async function narrow(
  arena: Arena,
  surveyed: readonly Bout[],
  count: number,
): Promise<{ suspects: Suspect[]; crashes: Bout[] }> {
  const crashes = surveyed.filter(crashIn);
  let suspects = surveyed.flatMap(suspectIn);
  for (const { kept, seeds } of HEATS) {
    const field = unlike(suspects, Math.max(Math.ceil(kept * suspects.length), count));
    const bouts = await arena.play(field.map(({ world, rival }) => arena.boutIn(world, rival ? [rival] : [], seeds)));
    crashes.push(...bouts.filter(crashIn));
    suspects = field.flatMap((old, i) =>
      suspectIn(bouts[i]).map((fresh) => ({
        ...fresh,
        score: (old.score * old.seeds + fresh.score * seeds) / (old.seeds + seeds),
        seeds: old.seeds + seeds,
      })),
    );
  }
  return { suspects: unlike(suspects, count), crashes };
}
