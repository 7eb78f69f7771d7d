import { parseOptions } from '#core';
import { sha256 } from '#loader';
import type { FlatTable, RewardFileOptions } from '#tables';
import type { Source } from '../plan/source.js';

/** A table to replay. */
export interface DataInput extends RewardFileOptions {
  /** The file of rewards. */
  readonly data: string;
}

export async function hashTable(path: string, arms: string | undefined): Promise<string> {
  const { readBytes } = await import('#tables/parts');
  return sha256(readBytes(path), arms === undefined ? '' : readBytes(arms));
}

export async function tableSource({ data: path, ...rest }: DataInput): Promise<Source> {
  const { REWARD_FILE_FIELDS, readFlatTable } = await import('#tables');
  const options = parseOptions('compare', REWARD_FILE_FIELDS, rest);
  const table: FlatTable = readFlatTable(path, options);
  return { kind: 'table', path, options, table, hash: await hashTable(path, options.arms) };
}
