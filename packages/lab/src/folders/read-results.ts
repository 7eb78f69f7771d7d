import { join } from 'node:path';
import { FORMAT_VERSION, readStored } from '#pages';
import type { Results } from '../results/results.js';
import * as z from 'zod/mini';

const list = z.array(z.object({}));
const SHAPE = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  results: z.array(
    z.object({
      env: z.string(),
      agent: z.string(),
      runs: z.int(),
      regret: z.object({ mean: z.number(), byRun: z.array(z.number()) }),
    }),
  ),
  comparisons: list,
  ranking: list,
  failures: list,
  tables: list,
  timing: list,
  experiment: z.object({ seed: z.number(), runs: z.int(), envs: list, agents: list }),
});

/** Opens the results in a folder that this or any earlier release wrote. */
export function readResults(folder: string): Results {
  return readStored(join(folder, 'results.json'), SHAPE) as unknown as Results;
}
