// The changes of a series, and what each of them is.
import { DAY } from '#core';
import { LEAST_ROWS } from '../log-limits.js';
import { amongAll, picked, stretchesOf, type ChangePlace } from '../place.js';
import { rhythmOf } from '../rhythm.js';
import type { Clock } from '../row-clock.js';
import { courseOf } from './best-course.js';
import type { Course } from './course.js';
import { busyAndQuiet } from './quiet.js';
import { segmentSeries, type Segments } from './segment-series.js';

/** What happened at a change. */
export interface ChangeShape {
  /**
   * `trend` where the slope turned with little or no jump. `spread` where only the noise changed its size. `relation`
   * wherever there is an input.
   */
  readonly kind: 'level' | 'trend' | 'spread' | 'relation';
  /** The fitted level just after the change, minus that just before. With an input, its mean at the inputs that both sides have. */
  readonly jump: number;
  /** The fitted level just before the change. */
  readonly levelBefore: number;
  /** In a series where a side has a trend: the mean rise of y in a row, before the change. */
  readonly slopeBefore?: number;
  /** The same after it. */
  readonly slopeAfter?: number;
  /** The same where there are times, as the rise in one unit of them: a day, if they are dates. */
  readonly trendBefore?: number;
  /** The same after it. */
  readonly trendAfter?: number;
  /** For a change of spread: the noise's standard deviation before it. */
  readonly spreadBefore?: number;
  /** The same after it. */
  readonly spreadAfter?: number;
}

export type SeriesChange = ChangePlace & ChangeShape;

export interface SeriesFit {
  readonly changes: SeriesChange[];
  readonly rhythms: string[];
  readonly inflation: number;
  /** The curve at each row, without the rhythm. */
  readonly levels: Float64Array;
  /** What else was allowed for, in words. */
  readonly allowances: string[];
}

/** A change is one of trend if its jump is no more than the turn of the slope makes in this many rows. */
const TURN_ROWS = 10;
/** Two accounts of a series speak of one change if their intervals come this close. */
const NEAR_ROWS = 10;
/** The least factor by which the spread must change, beyond that by which the level did. */
const NOTABLE_SPREAD = 1.8;
/** The share of the level that goes to a second look at a series. */
const SECOND_SHARE = 0.2;

function shapesOf({ curves, places }: Segments, times: Float64Array, clock: Clock): SeriesChange[] {
  const stretches = stretchesOf(places, times.length);
  const unit = (clock.times[times.length - 1] - clock.times[0]) / (clock.isCalendar ? DAY : 1);
  return places.map((place, i) => {
    const [{ index, earliest, latest }, before, after] = [place, curves[i], curves[i + 1]];
    const gapAt = (time: number): number => after.at(time) - before.at(time);
    const moment = (times[index - 1] + times[index]) / 2;
    const step = { ...place, jump: gapAt(moment), levelBefore: before.at(moment) };
    if (before.degree + after.degree === 0) return { ...step, kind: 'level' };
    const [[slopeBefore, trendBefore], [slopeAfter, trendAfter]] = [i, i + 1].map((side) => {
      const [first, last] = [stretches[side][0], stretches[side][1] - 1];
      const rise = curves[side].at(times[last]) - curves[side].at(times[first]);
      return [rise / (last - first), rise / ((times[last] - times[first]) * unit) || 0];
    });
    const usualGap = (times[stretches[i + 1][1] - 1] - times[stretches[i][0]]) / (before.count + after.count - 1);
    const turn = (after.slopeAt(times[index]) - before.slopeAt(times[index])) * usualGap;
    const isTurn =
      Math.min(before.count, after.count) >= TURN_ROWS &&
      Math.abs(gapAt(times[index])) <= Math.abs(turn) * Math.max(TURN_ROWS, latest - earliest);
    return {
      ...step,
      kind: isTurn ? 'trend' : 'level',
      slopeBefore,
      slopeAfter,
      ...(clock.isGiven && { trendBefore, trendAfter }),
    };
  });
}

/** Noise that grows with the level, as that of counts does, is no news. */
function spreadChangesOf({ spread, levels }: Course): SeriesChange[] {
  if (!spread) return [];
  const sizes = stretchesOf(spread.places, levels.length).map(([start, end]) =>
    levels.subarray(start, end).reduce((sum, level) => sum + Math.abs(level) / (end - start), 0),
  );
  // Small moves add up, so each is measured from the stretch after the last one that was notable.
  let from = 0;
  return spread.places.flatMap((place, i): SeriesChange[] => {
    const [spreadBefore, spreadAfter] = [spread.deviations[from], spread.deviations[i + 1]];
    const growth = Math.log(spreadAfter / spreadBefore);
    const withLevel = Math.max(Math.sign(growth) * Math.log(sizes[i + 1] / sizes[from]) || 0, 0);
    if (Math.abs(growth) >= Math.log(NOTABLE_SPREAD)) from = i + 1;
    if (Math.abs(growth) - withLevel < Math.log(NOTABLE_SPREAD)) return [];
    return [{ ...place, kind: 'spread', jump: 0, levelBefore: levels[place.index], spreadBefore, spreadAfter }];
  });
}

/** Some changes, and those of the others that are near none of them. */
function joined(some: readonly SeriesChange[], others: readonly SeriesChange[], near: number): SeriesChange[] {
  const isNew = ({ earliest, latest }: ChangePlace): boolean =>
    some.every((one) => earliest > one.latest + near || latest < one.earliest - near);
  return [...some, ...others.filter(isNew)].sort((a, b) => a.index - b.index);
}

function fitOf(y: Float64Array, clock: Clock, course: Course, level: number): SeriesFit {
  const { times, rhythm, spread, noise, levels, spikesRecur } = course;
  let changes = shapesOf(course, times, clock);
  if (spikesRecur) {
    // How often they come can change too, and only the rows as they stand show that.
    const values = y.map((value, row) => value - rhythm.effects[row]);
    const whole = segmentSeries({ times, values }, SECOND_SHARE * level);
    changes = joined(changes, shapesOf(whole, times, clock), NEAR_ROWS);
  }
  return {
    changes: joined(changes, spreadChangesOf(course), NEAR_ROWS),
    rhythms: rhythm.names,
    inflation: noise.inflation,
    levels,
    allowances: [
      ...(spread ? ['noise whose size changes'] : []),
      ...(spikesRecur ? ['far-off values that recur'] : []),
    ],
  };
}

export function fitSeries(y: Float64Array, clock: Clock, level: number): SeriesFit {
  const rhythm = rhythmOf(y, clock);
  const kinds = rhythm.longest && busyAndQuiet(y, rhythm.longest);
  if (!kinds) return fitOf(y, clock, courseOf(y, clock, rhythm, level), level);
  const [busy, quiet] = kinds.map((rows, kind) => {
    if (rows.length < LEAST_ROWS) return undefined;
    const [values, times] = [y, clock.times].map((all) => picked(all, rows));
    const [own, share] = [{ ...clock, times }, kind === 0 ? 1 - SECOND_SHARE : SECOND_SHARE];
    const fit = fitOf(values, own, courseOf(values, own, rhythmOf(values, own), share * level), share * level);
    return { ...fit, changes: fit.changes.map((change) => amongAll(change, rows)) };
  }) as [SeriesFit, SeriesFit | undefined];
  let place = 0;
  const levels = y.map((_, row) => busy.levels[(place += Number(row === kinds[0][place + 1]))]);
  return {
    ...busy,
    changes: joined(busy.changes, quiet?.changes ?? [], (rhythm.phases * y.length) / kinds[1].length / 4),
    rhythms: rhythm.names,
    levels,
    allowances: [...busy.allowances, 'quiet times in the rhythm, which were tested apart from the busy ones'],
  };
}
