import { readFileSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { isFile } from './parse-spec.js';

const CODE = /\.[cm]?[jt]sx?$/;
const LATE_IMPORT = /\b(?:import|require)\s*\(\s*['"`]([^'"`\n$]+)['"`]\s*\)/g;
const STATIC_IMPORT = /\b(?:from|import)\s*['"]([^'"\n]+)['"]/g;
/** As in import(`./models/${name}.js`). */
const COMPUTED_IMPORT = /\b(?:import|require)\s*\(\s*['"`](\.{1,2}\/(?:[^'"`\n$]*\/)?)[^'"`\n$/]*(?:\$\{|['"]\s*\+)/g;
const RELATIVE_PATH = /['"`](\.{1,2}\/[^'"`\n]*)['"`]/g;
const READ_PATH = /\b(?:read[A-Z]\w*|createReadStream)\s*\(\s*(?:new URL\(\s*)?['"`](\.{1,2}\/[^'"`\n]*)['"`]/g;
const READS = /\b(?:read[A-Z]\w*|createReadStream)\s*\(/;
const WRITES = /\b(?:writeFile|writeSync|appendFile|createWriteStream)/;

const captures = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, found]) => found);
const sourceOf = (file: string): string => (CODE.test(file) ? readFileSync(file, 'utf8') : '');

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** The modules that a file may load while it plays. If it has not been loaded itself, its other imports count too. */
export function lateImports(file: string, isLoaded: boolean, loader: Jiti): string[] {
  const source = sourceOf(file);
  const named = [...captures(source, LATE_IMPORT), ...(isLoaded ? [] : captures(source, STATIC_IMPORT))]
    .map((specifier) => loader.esmResolve(specifier, { parentURL: pathToFileURL(file), try: true }))
    .flatMap((url) => (url?.startsWith('file:') ? [fileURLToPath(url)] : []));
  const possible = captures(source, COMPUTED_IMPORT)
    .flatMap((folder) => filesIn(resolve(dirname(file), folder)))
    .filter((path) => CODE.test(path) || path.endsWith('.json'));
  return [...named, ...possible].filter(isFile).map((path) => realpathSync(path));
}

/** The data that a file reads by a relative path. Where it also writes, a path counts only inside a call that reads. */
export function dataFiles(file: string): string[] {
  const source = sourceOf(file);
  return captures(source, READS.test(source) && !WRITES.test(source) ? RELATIVE_PATH : READ_PATH)
    .flatMap((path) => [resolve(dirname(file), path), resolve(path)])
    .filter(isFile)
    .map((path) => realpathSync(path));
}
