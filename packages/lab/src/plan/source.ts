import type { AsyncAgent, Environment, Space } from '#core';
import type { Axes, BuiltinSpec, Fingerprint, ModuleSpec, Options } from '#loader/subject';
import type { FlatTable, RewardFileOptions } from '#tables';

/** Where an agent or an environment comes from, and by how many steps an environment's rewards are then held back. */
export type Source = { readonly delay?: number } & (
  | BuiltinSpec
  | ({ readonly kind: 'module' } & ModuleSpec & Fingerprint)
  | {
      readonly kind: 'table';
      readonly path: string;
      readonly hash: string;
      readonly options: RewardFileOptions;
      readonly table: FlatTable;
    }
  | { readonly kind: 'function'; readonly create: () => AsyncAgent | Environment; readonly options: Options }
);

export type ModuleSource = Extract<Source, { kind: 'module' }>;

/** What a source's results depend on: no paths, and nothing that is code. */
export interface Identity {
  readonly kind: Source['kind'];
  readonly id?: string;
  readonly hash?: string;
  readonly options: Options;
  readonly delay?: number;
}

export function identityOf(source: Source): Identity {
  const { kind } = source;
  const given = Object.entries(source.options).filter(
    ([name, value]) => value !== undefined && !(kind === 'table' && name === 'arms'),
  );
  const options = Object.fromEntries(given.sort(([a], [b]) => (a < b ? -1 : 1)));
  return {
    kind,
    id: 'id' in source ? source.id : undefined,
    hash: 'hash' in source ? source.hash : undefined,
    options,
    delay: source.delay,
  };
}

export interface Description {
  readonly name?: string;
  readonly supports?: readonly Space['kind'][];
  readonly horizon?: number;
  readonly dimension?: number;
  readonly space?: Space['kind'];
}

/** An agent or an environment that has been found and tried. */
export interface Participant extends Description {
  readonly source: Source;
  /** Different for each participant of an experiment. */
  readonly label: string;
  /** The lists from which tuning chose its options. */
  readonly tunedOver?: Axes;
}
