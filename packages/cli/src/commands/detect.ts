import { join } from 'node:path';
import { detectInFile, type DetectFileOptions, LEAST_ROWS } from '#lab';
import { say } from './say.js';

export async function detectCommand(
  path: string,
  { json, ...options }: DetectFileOptions & { out: string; json?: boolean },
): Promise<number> {
  const result = await detectInFile(path, { ...options, onMessage: say });
  const { changePoints, rows, skipped, level } = result;
  say(`Read ${path}: ${rows} rows, and skipped ${skipped} with a missing value.`);
  if (rows < LEAST_ROWS) say(`That is too few to show a change: at least ${LEAST_ROWS} are needed.`);
  const lines = changePoints.map(({ row }) => `The relation changed at row ${row}.`);
  console.log(json ? JSON.stringify(result) : lines.join('\n') || `No change found at level ${level}.`);
  say(`Plot: ${join(options.out, 'changes.svg')}`);
  return 0;
}
