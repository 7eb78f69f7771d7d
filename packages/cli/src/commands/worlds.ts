import { InputError } from '#core';
import type { LabelledEnv } from '#lab';
import type { RewardFileOptions } from '#tables';

export type WorldFlags = RewardFileOptions & { env?: string[]; data?: string };

export function envsOf(command: string, { env = [], data, ...reading }: WorldFlags): LabelledEnv['env'][] {
  if (data === undefined && env.length === 0)
    throw new InputError(`${command} needs --env or --data. See driftgym list.`);
  const [stray] = Object.keys(reading);
  if (data === undefined && stray)
    throw new InputError(`--${stray.replace(/[A-Z]/g, '-$&').toLowerCase()} goes with --data`);
  return data === undefined ? env : [...env, { data, ...reading }];
}
