import { parseOptions, recentCache } from '#core';
import { parseModuleSpec } from '#loader';
import { TABLE_FIELDS, readFlatTable, type FlatTable } from '#tables';
import { hashTable } from '../../load/table-source.js';
import { RUN_FIELDS } from '../../plan/run-options.js';
import type { Identity, ModuleSource, Source } from '../../plan/source.js';
import { fingerprintOf } from '../open-module.js';

/** The files on a worker's own command line. Nothing in a job is a path. */
export interface WorkerFiles {
  readonly hashes: readonly string[];
  sourceOf(identity: Identity): Source;
}

export async function openFiles({
  modules,
  data,
  arms,
}: {
  modules: readonly string[];
  data?: string;
  arms?: string;
}): Promise<WorkerFiles> {
  const sources = new Map<string | undefined, ModuleSource>();
  for (const { path } of modules.map(parseModuleSpec)) {
    const found = await fingerprintOf(path, RUN_FIELDS.timeout.fallback);
    sources.set(found.hash, { kind: 'module', path, options: {}, ...found });
  }
  const variants = new Map<string | undefined, { path: string; arms?: string }>();
  if (data !== undefined)
    for (const own of new Set([arms, undefined])) variants.set(await hashTable(data, own), { path: data, arms: own });
  const tables = recentCache<FlatTable>(2);
  return {
    hashes: [...sources.keys(), ...variants.keys()] as string[],
    sourceOf({ kind, id, hash, options, delay }: Identity): Source {
      if (kind === 'builtin') return { kind, id: String(id), options, delay };
      const module = kind === 'module' && sources.get(hash);
      if (module) return { ...module, options, delay };
      const variant = kind === 'table' && variants.get(hash);
      if (!variant) throw new Error(`a worker refused the job: none of its files has the content hash ${hash}`);
      const reading = { ...parseOptions('worker', TABLE_FIELDS, options), arms: variant.arms };
      const table = tables(JSON.stringify(reading), () => readFlatTable(variant.path, reading));
      return { kind: 'table', path: variant.path, hash: hash as string, options: reading, table, delay };
    },
  };
}
