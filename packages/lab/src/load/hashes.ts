import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKAGE_ROOT, packageVersion } from '../version.js';

export function sha256(...parts: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 32);
}

const CODE = /\.[cm]?[jt]sx?$/;
const LOCAL_PATH = /['"`](\.{1,2}\/[^'"`\n]*)['"`]/g;

function filesNamedBy(base: string): string[] {
  const endings = ['', '.ts', '.js', '.mjs', '.mts', '.json', '/index.ts', '/index.js'];
  return [base.replace(/\.([cm]?)js$/, '.$1ts'), ...endings.map((ending) => base + ending)].filter((path) => {
    try {
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

/** Hashes a module with every file that it names by a relative path, and theirs in turn, wherever they lie. */
export function hashModule(path: string): string {
  const files = new Set([resolve(path)]);
  const contents: Buffer[] = [];
  for (const file of files) {
    const content = readFileSync(file);
    contents.push(content);
    if (!CODE.test(file)) continue;
    for (const [, relative] of content.toString().matchAll(LOCAL_PATH)) {
      for (const named of filesNamedBy(resolve(dirname(file), relative))) files.add(named);
    }
  }
  return sha256(...contents);
}

const ROOT = fileURLToPath(PACKAGE_ROOT);

let build: string | undefined;

/** The version, and a hash of the code that decides an episode: an edited checkout must not reuse old results. */
export function buildId(): string {
  const codeIn = (folder: string): Buffer[] =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.js'))
      .sort()
      .map((name) => readFileSync(join(ROOT, folder, name)));
  const folders = ['core/dist', 'envs/dist', 'agents/dist', 'lab/dist/tables'];
  return (build ??= `${packageVersion()}+${sha256(...folders.flatMap((name) => codeIn(`packages/${name}`))).slice(0, 12)}`);
}
