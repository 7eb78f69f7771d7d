import { grid, type Point, type Situation } from 'driftgym/core';
import { SUITES, functionEnvironment, listEnvs, makeEnv, wildTraits, type World } from 'driftgym/envs';

/** The playground's own world, which is small enough to draw whole. */
export const SHOP: string = 'shop';
export const SHOP_RANGE: readonly [number, number] = [-0.3, 2];
export const WILD: string = 'wild-v0';
export const WORLDS: readonly string[] = [...SUITES.suite, WILD, SHOP, ...SUITES.field, ...SUITES.traffic];

/** An id without its options. */
export const idOf = (text: string): string => text.split(':')[0];

const [DAY, VISITS_A_DAY] = [86_400_000, 480];

const tastes =
  (ofMembers: number, ofGuests: number) =>
  ([price]: Point, { context, time = 0 }: Situation): number =>
    (1 + 0.5 * Math.sin((2 * Math.PI * time) / DAY)) *
    Math.exp(-(((price - (context?.member ? ofMembers : ofGuests)) / 14) ** 2));

export function worldOf(id: string): World {
  if (id !== SHOP) return makeEnv(id);
  return functionEnvironment({
    space: grid({ low: [10], high: [60], points: 21 }),
    functions: [tastes(48, 20), tastes(28, 50), tastes(52, 32), tastes(15, 40)],
    contextFields: { member: 'category' },
    situation: (t, random) => ({ context: { member: random() < 0.4 }, time: (t * DAY) / VISITS_A_DAY }),
    horizon: 10 * VISITS_A_DAY,
    segments: 2,
    noise: 0.15,
  });
}

export function descriptionOf(env: string): string | undefined {
  if (env === SHOP)
    return `Members (solid curve) and guests (dashed) like other prices. All rewards swing with the day, of ${VISITS_A_DAY} steps, and that is no change.`;
  const setting = /^wild-v0(?::setting=(\d+))?$/.exec(env);
  if (!setting) return listEnvs().find(({ id }) => id === idOf(env))?.description;
  return `${Object.entries(wildTraits({ setting: Number(setting[1] ?? 0) }))
    .map(([trait, value]) => `${trait} ${value}`)
    .join(', ')}.`;
}
