import { show } from './errors.js';
import { suggest } from './nearest.js';

type Listener = (message: string) => void;

const MOST_WARNINGS = 1000;
const given = new Set<string>();
let listener: Listener = (message) => console.warn(`warning: ${message}`);

/** For a likely mistake that cannot be refused, since working programs may make it. */
export function warnOnce(message: string): void {
  if (given.has(message) || given.size >= MOST_WARNINGS) return;
  given.add(message);
  listener(message);
}

/** Lets a worker thread pass its warnings on, so that each is given once by all threads together. */
export function redirectWarnings(to: Listener): void {
  listener = to;
}

/** Warns of each key that the owner does not read. A space may be spread into options, as in `box({ ...space })`. */
export function warnOfUnknown(owner: string, options: object | undefined, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || ('kind' in options && 'contains' in options)) return;
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) warnOnce(`${owner}: unknown option ${show(name)} is ignored. ${suggest(name, known)}`);
  }
}
