// Checks a fitted course against the plainest account of the same rows: levels, with steps between them.
import { meanOf, sumOf } from '#core';
import { stretchesOf } from '../place.js';
import { rhythmOf } from '../rhythm.js';
import type { Clock } from '../row-clock.js';
import { leastDeviance } from '../wander.js';
import { courseWith, endsApart, type Course } from './course.js';
import { leastDeviationOf } from './spread-changes.js';

/** In standard deviations. Beyond this a row is an outlier. */
const FAR = 3.5;
/** What each step must gain beyond 2·ln(1/level), as twice a log likelihood. It was set by the false alarms of simulated logs. */
const STEP_PRICE = 12;
/** Steps that leave this many times the noise have missed something, however well a wander accounts for it. */
const MORE_NOISE = 1.6;
/** A shorter stretch may have been padded with a neighbour's rows. */
const SURE_ROWS = 10;

const residualsOf = (y: Float64Array, { rhythm, levels }: Course): Float64Array =>
  y.map((value, row) => value - rhythm.effects[row] - levels[row]);

const deviationOf = (residuals: Float64Array): number => 1.48 * residuals.map(Math.abs).sort()[residuals.length >> 1];

/** Whether it says no more than the plain account could. */
const isPlainAlready = ({ curves, places, rhythm }: Course): boolean =>
  curves.every(({ degree, count }) => degree === 0 && count >= SURE_ROWS) && (places.length === 0 || !rhythm.longest);

/** Whether the level at each change lies among the rows of its side, but for the noise and the rise of one row. */
function keepsToRows(y: Float64Array, { places, levels, noise }: Course): boolean {
  return stretchesOf(places, y.length).every(([start, end]) => {
    const rows = y.subarray(start, end);
    const [least, most] = [rows.reduce((a, b) => Math.min(a, b)), rows.reduce((a, b) => Math.max(a, b))];
    const ends = [start > 0 && [start, start + 1], end < y.length && [end - 1, end - 2]].filter((one) => one !== false);
    return ends.every(([row, next]) => {
      const slack = Math.sqrt(noise.variance) + Math.abs(levels[row] - levels[next]);
      return levels[row] >= least - slack && levels[row] <= most + slack;
    });
  });
}

/** Whether each jump beside a short stretch goes the way that the rows do. A slope through a few rows can turn it round. */
function jumpsAsRows(y: Float64Array, { places, curves, levels, rhythm, times }: Course): boolean {
  return places.every(({ index }, i) => {
    const rows = Math.min(curves[i].count, curves[i + 1].count);
    if (rows >= SURE_ROWS) return true;
    const meanFrom = (start: number): number =>
      meanOf(Array.from({ length: rows }, (_, k) => y[start + k] - rhythm.effects[start + k]));
    const longer = curves[i].count > rows ? index - 2 : index;
    const gap = meanFrom(index) - meanFrom(index - rows) - rows * (levels[longer + 1] - levels[longer]);
    const moment = (times[index - 1] + times[index]) / 2;
    return !(gap * (curves[i + 1].at(moment) - curves[i].at(moment)) < 0);
  });
}

function plainCourseOf(y: Float64Array, clock: Clock, { times, rhythm: fitted }: Course, level: number): Course {
  const bare = courseWith(y, times, rhythmOf(y, { ...clock, period: 0 }), level, { isPlain: true });
  const rhythm = fitted.longest && rhythmOf(residualsOf(y, bare), clock);
  return rhythm?.longest ? courseWith(y, times, rhythm, level, { isPlain: true }) : bare;
}

/** By twice the log likelihood, with a price for all that each fits. It loses if it leaves far more to the noise. */
function isBetter(y: Float64Array, plain: Course, course: Course, level: number): boolean {
  const [simple, own] = [residualsOf(y, plain), residualsOf(y, course)];
  const least = Math.max(leastDeviationOf(y) || 0, 1e-9 * deviationOf(y));
  const deviation = Math.max(deviationOf(simple), least);
  if (deviation > MORE_NOISE * Math.max(deviationOf(own), least)) return false;
  // Outliers favour neither, even where a curve passes through some by chance.
  const isTelling = (_: number, row: number): boolean =>
    Math.abs(simple[row]) <= FAR * deviation || (!plain.spikesRecur && Math.abs(own[row]) <= FAR * deviation);
  const costOf = ({ curves, places, rhythm }: Course, residuals: Float64Array): number =>
    leastDeviance(residuals.filter(isTelling)) +
    sumOf(curves, ({ degree }) => degree) * Math.log(y.length) +
    2 * rhythm.phases +
    places.length * (STEP_PRICE - 2 * Math.log(level));
  return costOf(plain, simple) <= costOf(course, own);
}

/** The course, unless it leaves its rows or fits them no better than plain steps do. */
export function checked(y: Float64Array, clock: Clock, course: Course, level: number): Course {
  if (isPlainAlready(course) && !endsApart(y)) return course;
  const plain = plainCourseOf(y, clock, course, level);
  return !keepsToRows(y, course) || !jumpsAsRows(y, course) || isBetter(y, plain, course, level) ? plain : course;
}
