type Listener = (message: string) => void;

const MOST_WARNINGS = 1000;
const given = new Set<string>();
let listener: Listener = (message) => console.warn(`warning: ${message}`);

/** For what is probably a mistake, and may not be. */
export function warnOnce(message: string): void {
  if (given.has(message) || given.size >= MOST_WARNINGS) return;
  given.add(message);
  listener(message);
}

/** Lets a worker thread pass its warnings on, so that each is given once by all threads together. */
export function redirectWarnings(to: Listener): void {
  listener = to;
}
