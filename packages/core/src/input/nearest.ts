import { distance } from 'fastest-levenshtein';
import { show } from './errors.js';

/** Case and separators make no typo: `change_detected` is `changeDetected`. */
const bare = (name: string): string => name.slice(0, 80).toLowerCase().replace(/[-_ ]/g, '');

/** Edits from one name to another. Swapped neighbours count once. */
export function editsBetween(name: string, other: string): number {
  const [a, b] = [bare(name), bare(other)];
  const edits = distance(a, b);
  const first = [...a].findIndex((letter, i) => letter !== b[i]);
  return edits === 2 && a === b.slice(0, first) + b[first + 1] + b[first] + b.slice(first + 2) ? 1 : edits;
}

/** The known name that is nearest. One that holds the whole name, as `moving-peaks-v0` holds `peaks`, is near. */
function nearestName(name: string, known: readonly string[]): { name: string; edits: number } | undefined {
  const scored = known.map((other) => {
    const edits = editsBetween(name, other);
    const holds = bare(name).length > 2 && bare(other).includes(bare(name));
    return { name: other, edits: holds ? Math.min(edits, 1 + edits / 100) : edits };
  });
  return scored.sort((a, b) => a.edits - b.edits)[0];
}

/** The end of a message about an unknown name. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  if (!nearest) return 'There are none.';
  const near = nearest.edits <= Math.max(2, nearest.name.length / 3);
  return near ? `Did you mean ${show(nearest.name)}?` : `The nearest is ${show(nearest.name)}.`;
}
