import { readFileSync } from 'node:fs';

/** The root of the installed package, or of the checkout. */
export const PACKAGE_ROOT: URL = new URL('../../../', import.meta.url);

interface Manifest {
  readonly version: string;
  readonly exports: Readonly<Record<string, string>>;
}

const manifest = (): Manifest => JSON.parse(readFileSync(new URL('package.json', PACKAGE_ROOT), 'utf8')) as Manifest;

export const packageVersion = (): string => manifest().version;

/** Each name that users import, with its file. */
export function entryPoints(): [string, URL][] {
  return Object.entries(manifest().exports)
    .filter(([, file]) => file.endsWith('.js'))
    .map(([subpath, file]) => [`driftgym${subpath.slice(1)}`, new URL(file, PACKAGE_ROOT)]);
}
