import type { WildTraits } from '#envs';
import { meanInterval } from '../results/statistics/estimates.js';
import { FLOOR, ratioIn, type Bout } from './arena.js';
import type { TraitScore } from './findings.js';

/** The edges of the ranges into which the numbers are cut. */
const RANGES: Partial<Record<keyof WildTraits, readonly number[]>> = {
  arms: [5, 17],
  scale: [1, 2],
  noise: [0.3, 1.5],
  pace: [500, 1500],
  horizon: [2000, 6000],
};
const TRAITS = [
  'space',
  'arms',
  'shape',
  'motion',
  'reward',
  'sign',
  'scale',
  'noise',
  'pace',
  'horizon',
  'level',
] as const;

/** With a key by which the values sort. */
function valueOf(traits: WildTraits, trait: keyof WildTraits): [value: string, order: number] | undefined {
  const [value, edges] = [traits[trait], RANGES[trait]];
  if (value === undefined) return undefined;
  if (!edges) return [String(value), typeof value === 'number' ? value : 0];
  const range = edges.filter((edge) => Number(value) >= edge).length;
  return [[`below ${edges[0]}`, `from ${edges[0]}, below ${edges[1]}`, `${edges[1]} or more`][range], range];
}

/** Against the one rival that does best on all these settings. Picking a rival for each would pick its luck too. */
function scoreOf(bouts: readonly Bout[]): Omit<TraitScore, 'trait' | 'value'>[] {
  const logs = new Map<string, number[]>();
  for (const bout of bouts)
    for (const rival of bout.rivals) {
      const found = ratioIn(bout, rival, FLOOR.searching);
      if (found) logs.set(rival.agent.label, [...(logs.get(rival.agent.label) ?? []), Math.log(found.ratio)]);
    }
  const scores = [...logs].flatMap(([rival, own]) => {
    const { mean, low, high } = meanInterval(own);
    return low === null || high === null
      ? []
      : [{ ratio: Math.exp(mean), low: Math.exp(low), high: Math.exp(high), rival, settings: own.length }];
  });
  return scores.sort((a, b) => b.ratio - a.ratio).slice(0, 1);
}

export function profileOf(bouts: readonly Bout[]): TraitScore[] {
  return TRAITS.flatMap((trait) => {
    const values = new Map(bouts.map(({ world }) => valueOf(world.traits, trait)).filter((one) => one !== undefined));
    return [...values]
      .sort(([a, first], [b, second]) => first - second || a.localeCompare(b, 'en'))
      .flatMap(([value]) =>
        scoreOf(bouts.filter(({ world }) => valueOf(world.traits, trait)?.[0] === value)).map((score) => ({
          trait,
          value,
          ...score,
        })),
      );
  });
}
