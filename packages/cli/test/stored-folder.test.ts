import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { formatResults, readResults } from 'driftgym';
import { readEpisodes } from '../../lab/dist/folders/episode-log.js';
import { driftgym, folderWith } from '../../../test/helpers.js';

it('opens a folder of format version 1 whole, and adds a new run', async () => {
  const cwd = folderWith();
  cpSync(new URL('samples/results-v1', import.meta.url), cwd, { recursive: true });
  const results = readResults(cwd);
  expect(formatResults(results)).toContain('paper-v0:horizon=20: 20 steps, 4 segments, 2 runs');
  const regrets = [];
  for await (const { record } of readEpisodes(join(cwd, 'episodes.jsonl'))) regrets.push(record.regret);
  expect(regrets.sort()).toEqual(results.results.flatMap(({ regret }) => regret.byRun).sort());
  const again = driftgym(
    cwd,
    'compare --env paper-v0:horizon=20 --agent gp-ucb-cpd --agent random --runs 2 --out . --json',
  ).json();
  again.results.forEach(({ regret }, i) => expect(regret.mean).toBeCloseTo(results.results[i].regret.mean, 8));
  writeFileSync(join(cwd, 'results.json'), '{"formatVersion":2}');
  expect(() => readResults(cwd)).toThrow('newer');
});
