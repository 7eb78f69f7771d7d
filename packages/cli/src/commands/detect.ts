import { join } from 'node:path';
import { detectInFile, formatChanges, type DetectFileOptions } from '#detect/files';
import { say } from './say.js';

export async function detectCommand(
  path: string,
  { json, ...options }: DetectFileOptions & { out: string; json?: boolean },
): Promise<number> {
  const result = await detectInFile(path, { ...options, onMessage: say });
  const { rows, skipped, notes, tooShort, mixedBy, failing = [] } = result;
  say(`Read ${path}: ${[`${rows} rows, and skipped ${skipped} with a missing value`, ...notes].join('; ')}.`);
  if (json && (tooShort || mixedBy !== undefined || failing.length > 0)) say(formatChanges(result));
  console.log(json ? JSON.stringify(result) : formatChanges(result));
  say(`Page: ${join(options.out, 'changes.html')}`);
  say(`Plot: ${join(options.out, 'changes.svg')}`);
  return Number(failing.length > 0);
}
