import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKAGE_ROOT, packageVersion } from './version.js';

export function sha256(...parts: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

export const hashFile = (path: string): string => sha256(readFileSync(path));

const ROOT = fileURLToPath(PACKAGE_ROOT);

let build: string | undefined;

/** The version, and a hash of the code that decides an episode: an edited checkout must not reuse old results. */
export function buildId(): string {
  const codeIn = (folder: string): Buffer[] =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.js'))
      .sort()
      .map((name) => readFileSync(join(ROOT, folder, name)));
  const folders = ['core/dist', 'envs/dist', 'agents/dist', 'tables/dist'];
  return (build ??= `${packageVersion()}+${sha256(...folders.flatMap((name) => codeIn(`packages/${name}`))).slice(0, 12)}`);
}
