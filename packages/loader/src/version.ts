import { readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The root of the installed package, or of the checkout. */
export const PACKAGE_ROOT: URL = new URL('../../../', import.meta.url);

export const OWN_CODE: string = fileURLToPath(new URL('packages/', PACKAGE_ROOT));
export const isInstalled = (file: string): boolean => file.includes(`${sep}node_modules${sep}`);

interface Manifest {
  readonly version: string;
  readonly exports: Readonly<Record<string, string | { readonly default: string }>>;
}

const manifest = (): Manifest => JSON.parse(readFileSync(new URL('package.json', PACKAGE_ROOT), 'utf8')) as Manifest;

export const packageVersion = (): string => manifest().version;

/** Each name that users import, with its file. */
export function entryPoints(): [string, URL][] {
  return Object.entries(manifest().exports).flatMap(([subpath, entry]): [string, URL][] =>
    typeof entry === 'string' ? [] : [[`driftgym${subpath.slice(1)}`, new URL(entry.default, PACKAGE_ROOT)]],
  );
}
