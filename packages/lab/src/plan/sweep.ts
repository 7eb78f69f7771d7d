import { formatOptions, refuse } from '#core';
import type { Axes, Options } from '#loader/subject';
import type { Participant } from './source.js';

/** What one `--agent` or `--env` stands for: a participant for each combination of its lists, or just one. */
export interface Entry {
  /** With its lists written out. */
  readonly label: string;
  readonly axes: Axes;
  /** In the order of {@link combinationsOf}. */
  readonly members: readonly Participant[];
  /** For tuning: the same with none of the swept options given, if it can be made so. It may be a member. */
  readonly untuned?: Participant;
}

/** Environments that differ in one option alone, whose values are numbers. */
export interface Ladder {
  readonly label: string;
  readonly option: string;
  /** The least value first. */
  readonly rungs: readonly { readonly value: number; readonly env: Participant }[];
}

export const sizeOf = (axes: Axes): number => Object.values(axes).reduce((size, { length }) => size * length, 1);
export const isSweep = ({ axes }: { readonly axes: Axes }): boolean => sizeOf(axes) > 1;
export const membersOf = (entries: readonly Entry[]): Participant[] => [
  ...new Set(entries.flatMap(({ members }) => members)),
];

export const isNumeric = (values: readonly unknown[]): values is readonly number[] =>
  values.every((value) => typeof value === 'number');

/** The last option varies fastest. */
export function combinationsOf(axes: Axes): Options[] {
  return Object.entries(axes).reduce<Options[]>(
    (heads, [name, values]) => heads.flatMap((head) => values.map((value) => ({ ...head, [name]: value }))),
    [{}],
  );
}

/** A member's values of the options that are swept. */
export const sweptOptions = ({ source }: Participant, axes: Axes): Options =>
  Object.fromEntries(Object.keys(axes).map((name) => [name, (source.options as Options)[name]]));

/** The squared distance of a member from the middles of its lists of numbers, each of length 1. */
export function offCentreOf(member: Participant, axes: Axes): number {
  const options = sweptOptions(member, axes);
  return Object.entries(axes).reduce((sum, [name, values]) => {
    if (!isNumeric(values)) return sum;
    const rank = values.filter((value) => value < (options[name] as number)).length;
    return sum + (rank / (values.length - 1) - 0.5) ** 2;
  }, 0);
}

/** Groups items that are equal in all options but one. */
export function groupsBeside<Item>(
  option: string,
  items: readonly Item[],
  optionsOf: (item: Item) => Options,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const others = Object.entries(optionsOf(item)).filter(([name]) => name !== option);
    const key = formatOptions(Object.fromEntries(others)).slice(1);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return groups;
}

export function laddersOf({ label, axes, members }: Entry): Ladder[] {
  return Object.keys(axes)
    .filter((option) => isNumeric(axes[option]))
    .flatMap((option) =>
      [...groupsBeside(option, members, (env) => sweptOptions(env, axes))].map(([others, envs]) => ({
        label: others === '' ? label : `${label} at ${others}`,
        option,
        rungs: envs
          .map((env) => ({ env, value: sweptOptions(env, axes)[option] as number }))
          .sort((a, b) => a.value - b.value),
      })),
    );
}

const MOST = { settings: 20_000, pairs: 500_000 };

/** Few runs make many settings affordable to play, but each is also kept in memory, and each pair is compared. */
export function requireReportable(envs: number, played: number, reported: number): void {
  if (envs * played > MOST.settings)
    refuse('compare', 'environments × agents in a sweep', `at most ${MOST.settings}`, envs * played);
  const pairs = (envs * reported * (reported - 1)) / 2;
  if (pairs > MOST.pairs)
    refuse('compare', 'environments × pairs of agents in a sweep', `at most ${MOST.pairs} (see --tune)`, pairs);
}
