import { clamp, meanOf, medianOf } from '#core';
import { lastingOf } from './lasting-noise.js';
import { partsOf, type Input, type Inputs } from './log-input.js';
import { LEAST_ROWS } from './log-limits.js';
import { stretchesOf, type ChangePlace } from './place.js';
import { segmentRelation } from './relation/nuisance.js';
import { Design } from './relation/regression-design.js';
import { sharedRows } from './relation/shared-inputs.js';
import { fitSeries, type ChangeShape } from './series/changes.js';
import { withoutTypos } from './typos.js';

/** A place where a series, or the relation between x and y, changed. */
export interface ChangePoint extends ChangeShape {
  /** The first row after the change, counted from 1. */
  readonly row: number;
  /** The mean of y back to the change before, without mistyped values. */
  readonly before: number;
  /** The same up to the next change. */
  readonly after: number;
  /** The first row of a 95% interval for `row`. */
  readonly earliest: number;
  /** Its last row. */
  readonly latest: number;
}

/** Rows that have been checked. */
export interface Columns {
  readonly x?: readonly (Input | undefined)[];
  readonly y: readonly number[];
  readonly time?: readonly (number | Date | undefined)[];
}

export interface Analysis {
  readonly changes: ChangePoint[];
  /** The values without the mistyped ones. */
  readonly values: Float64Array;
  readonly typos: number;
  /** The lengths of the cycles that were allowed for, in words. */
  readonly rhythms: readonly string[];
  /** What else was allowed for, in words. */
  readonly allowances: readonly string[];
  /** The lag-one correlation that was allowed for. */
  readonly lasting: number;
  /** A series' curve at a row, without its rhythm. */
  readonly curveAt?: (row: number) => number;
  readonly relation?: { readonly inputs: Inputs; readonly design: Design };
}

/** A fitted line can end a little beyond all its rows. Only a step against a steep trend needs a level that no row has. */
function withinRows<Change extends ChangeShape>(change: Change, before: Float64Array, after: Float64Array): Change {
  const { kind, levelBefore, jump } = change;
  const held = (level: number, rows: Float64Array): number =>
    clamp(
      level,
      rows.reduce((a, b) => Math.min(a, b)),
      rows.reduce((a, b) => Math.max(a, b)),
    );
  const [from, to] = [held(levelBefore, before), held(levelBefore + jump, after)];
  if (kind === 'trend' || kind === 'spread') return { ...change, levelBefore: from };
  return (to - from) * jump > 0 ? { ...change, levelBefore: from, jump: to - from } : change;
}

/** Whether a step goes the way of its sides' means, their medians, or the two rows on each side of it. */
function showsInRows({ kind, jump }: ChangeShape, before: Float64Array, after: Float64Array): boolean {
  const goesWith = (centre: (rows: number[]) => number, from: Float64Array, to: Float64Array): boolean =>
    jump * (centre([...to]) - centre([...from])) > 0;
  return (
    kind !== 'level' ||
    goesWith(meanOf, before.subarray(-2), after.subarray(0, 2)) ||
    [meanOf, medianOf].some((centre) => goesWith(centre, before, after))
  );
}

function described(values: Float64Array, changes: readonly (ChangePlace & ChangeShape)[]): ChangePoint[] {
  const sides = stretchesOf(changes, values.length).map(([start, end]) => values.subarray(start, end));
  const shown = changes.filter((change, i) => showsInRows(change, sides[i], sides[i + 1]));
  if (shown.length < changes.length) return described(values, shown);
  const means = sides.map((side) => side.reduce((sum, value) => sum + value, 0) / side.length);
  return changes
    .map((change, i) => withinRows(change, sides[i], sides[i + 1]))
    .map(({ index, earliest, latest, kind, ...shape }, i) => ({
      row: index + 1,
      kind,
      before: means[i],
      after: means[i + 1],
      earliest: earliest + 1,
      latest: latest + 1,
      ...shape,
    }));
}

/** Both sides' fits are read at the inputs that both have, so that a shift in x is no part of the jump. */
function relationChangesOf(
  design: Design,
  inputs: Inputs,
  places: readonly ChangePlace[],
): (ChangePlace & ChangeShape)[] {
  const stretches = stretchesOf(places, design.values.length);
  return places.flatMap((place, i) => {
    const rows = sharedRows(inputs, stretches[i][0], place.index, stretches[i + 1][1]);
    if (rows.length === 0) return [];
    const [before, after] = [stretches[i], stretches[i + 1]].map((side) => {
      const weights = design.fit(...side);
      const fitted = (row: number): number =>
        design.featuresAt(row).reduce((sum, feature, k) => sum + feature * weights[k], 0);
      return design.noise * meanOf(rows.map(fitted));
    });
    return { ...place, kind: 'relation', jump: after - before, levelBefore: design.centre + before };
  });
}

export function analyse({ x, y, time }: Columns, level: number, period: number | undefined): Analysis {
  const raw = Float64Array.from(y);
  if (y.length < LEAST_ROWS) return { changes: [], values: raw, typos: 0, rhythms: [], allowances: [], lasting: 0 };
  const values = withoutTypos(raw);
  const typos = values.reduce((count, value, row) => count + Number(value !== raw[row]), 0);
  const parts = partsOf(x, values, time);
  const [clock, inputs] = [{ ...parts.clock, period }, parts.inputs];
  const design = inputs && Design.of(inputs, values);
  if (inputs && design) {
    const { places, rhythms, inflation } = segmentRelation(design, clock, level);
    const changes = relationChangesOf(design, inputs, places);
    return {
      changes: described(values, changes),
      allowances:
        changes.length < places.length ? ['inputs that moved to new values, where no relation can be compared'] : [],
      values,
      typos,
      rhythms,
      lasting: lastingOf(inflation),
      relation: { inputs, design },
    };
  }
  const { changes, rhythms, allowances, inflation, levels } = fitSeries(values, clock, level);
  return {
    changes: described(values, changes),
    values,
    typos,
    rhythms,
    allowances,
    lasting: lastingOf(inflation),
    curveAt: (row) => levels[row],
  };
}
