// Chooses among the accounts of a series.
import { leastDeviance } from '../wander.js';
import { rhythmOf, type Rhythm } from '../rhythm.js';
import type { Clock } from '../row-clock.js';
import { courseWith, unitTimesOf, type Course } from './course.js';
import { checked } from './plain-check.js';
import { spreadOf, type Spread } from './spread-changes.js';

/** The share of the level that changes of spread get. */
const SPREAD_SHARE = 0.01;
/** With fewer rows in each phase, a rhythm fits some rows far better than others, which would pass for a change of spread. */
const LEAST_PER_PHASE = 6;

/** Twice minus the log likelihood of the rows, with a price for each thing fitted. */
function costOf(y: Float64Array, { rhythm, curves, levels }: Course): number {
  const deviance = leastDeviance(y.map((value, row) => value - rhythm.effects[row] - levels[row]));
  const parameters = curves.reduce((sum, { degree }) => sum + degree + 2, 0);
  return deviance + parameters * Math.log(y.length) + 2 * rhythm.phases;
}

/**
 * Steps can pass for a rhythm, hide one or bend it, and a rhythm can pass for steps. So each is looked for in what the
 * other leaves, and the likeliest account is kept.
 */
function withBestRhythm(y: Float64Array, clock: Clock, first: Rhythm, level: number): Course {
  const times = unitTimesOf(clock);
  const courses = [courseWith(y, times, first, level)];
  const hasChanges = courses[0].places.length > 0;
  const isDoubted = hasChanges || courses[0].noise.inflation > 3;
  if (first.longest && isDoubted && clock.period === undefined)
    courses.push(courseWith(y, times, rhythmOf(y, { ...clock, period: 0 }), level));
  for (const { places, levels } of [...courses]) {
    const rhythm =
      places.length > 0 &&
      rhythmOf(
        y.map((value, row) => value - levels[row]),
        clock,
      );
    if (rhythm && rhythm.longest) courses.push(courseWith(y, times, rhythm, level));
  }
  if (courses.length === 1) return courses[0];
  const costs = courses.map((course) => costOf(y, course));
  return courses[costs.indexOf(Math.min(...costs))];
}

export function courseOf(y: Float64Array, clock: Clock, rhythm: Rhythm, level: number): Course {
  const even = checked(y, clock, withBestRhythm(y, clock, rhythm, level), level);
  if (y.length < LEAST_PER_PHASE * even.rhythm.phases) return even;
  const spreadLeftBy = ({ rhythm: { effects }, levels, noise }: Course): Spread | undefined =>
    spreadOf(
      y,
      y.map((value, row) => value - effects[row] - levels[row]),
      noise.inflation,
      SPREAD_SHARE * level,
    );
  const first = spreadLeftBy(even);
  if (!first) return even;
  // A step that loud noise elsewhere had hidden was itself taken for noise, so the spread is measured again.
  const second = spreadLeftBy(courseWith(y, even.times, even.rhythm, level, { ...even, spread: first }));
  return second ? courseWith(y, even.times, even.rhythm, level, { ...even, spread: second }) : even;
}
