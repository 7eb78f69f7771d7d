// Which changes fail a build.
import { InputError, show } from '#core';
import { factorOf } from '#tables/parts';
import type { ChangePoint } from '../analyse.js';
import { shareOf, type FileChange } from './file-changes.js';
import type { GroupLog } from './read-log.js';

export type Way = 'rise' | 'fall' | 'any' | 'worse';

/** A trend rises where it starts to climb, or climbs faster. A change of spread has no direction, nor has a trend that eases. */
function directionOf({ kind, jump, slopeBefore = 0, slopeAfter = 0 }: ChangePoint): 'rise' | 'fall' | undefined {
  const move = kind === 'trend' ? ((slopeAfter - slopeBefore) * slopeAfter > 0 ? slopeAfter : 0) : jump;
  return move > 0 ? 'rise' : move < 0 ? 'fall' : undefined;
}

const isTime = (unit: string): boolean => factorOf(unit, 's') !== undefined;

function worseIn(unit: string): 'rise' | 'fall' | undefined {
  const [above, per = ''] = unit.split('/');
  const isAmount = isTime(above) || /^([kmgt]i?)?(b|bytes?|bits?)$/i.test(above);
  if (isTime(per)) return isTime(above) || /err|fail/i.test(above) ? undefined : 'fall';
  if (/^([kmg]?(bps|hz)|rps|qps|tps|fps|iops|rpm)$/i.test(unit)) return 'fall';
  return isAmount || /^(op|iter)$/.test(per) ? 'rise' : undefined;
}

/** The unit that ends a column's name, as in `latency_ms` or `speed (ops/s)`. A column `min` or `h` may be anything. */
function unitIn(name: string): string {
  const words = name
    .replace(/[ _]per[ _]/i, '/')
    .toLowerCase()
    .match(/[\p{L}/]+/gu) ?? [''];
  const last = words[words.length - 1];
  return /^(min|day|hour)$/.test(last) || (last.length < 2 && (last !== 's' || words.length < 2)) ? '' : last;
}

/** The direction that fails in one series. */
export function wayOf({ unit, names, group }: GroupLog, failOn: Way): Exclude<Way, 'worse'> {
  const way = failOn === 'worse' ? worseIn(unit ?? unitIn(names.y)) : failOn;
  if (way) return way;
  throw new InputError(
    `--fail-on worse goes by the unit, but ${show(group ?? names.y)} has ${unit ? `${show(unit)}, which is no time, size or rate` : 'none'}. Use --fail-on rise or --fail-on fall.`,
  );
}

export const fails = (change: FileChange, way: Exclude<Way, 'worse'>, leastPercent: number): boolean =>
  !change.accepted && (way === 'any' || directionOf(change) === way) && 100 * shareOf(change) >= leastPercent;
