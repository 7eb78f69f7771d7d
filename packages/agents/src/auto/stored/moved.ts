import type { Point, Space } from '#core';
import type { LearnerState } from '../progress.js';
import { structureOf, type TrackerState } from '../model/tracker.js';
import { ordinary } from '../refit.js';
import type { SearchState } from '../search/table-search.js';

/** Where a point lies in a new space. Undefined if it has no place there. */
export type Move = (point: Point) => Point | undefined;

export function movedAll<Item extends { readonly point: Point }>(items: readonly Item[], move: Move): Item[] {
  return items.flatMap((item) => {
    const point = move(item.point);
    return point ? [{ ...item, point }] : [];
  });
}

function movedTracker(tracker: TrackerState, space: Space, move: Move): TrackerState {
  const { parameters } = tracker;
  const structure = structureOf(space, parameters.structure.drifts);
  return {
    ...tracker,
    pivots: tracker.pivots.flatMap((pivot) => [move(pivot)].filter((point) => point !== undefined)),
    parameters: {
      ...parameters,
      structure: { ...structure, axes: parameters.structure.axes },
      noise: { ...parameters.noise, places: movedAll(parameters.noise.places, move) },
    },
  };
}

/** All that was learned, in the coordinates of a new space with the same axes. */
export function movedLearner(state: LearnerState, space: Space, move: Move): LearnerState {
  const history = movedAll([...state.history, ...(state.open ? [state.open.pool] : [])], move);
  const [steady, drifting] = [state.steady, state.drifting].map((tracker) =>
    tracker && ordinary(history).length > 0 ? movedTracker(tracker, space, move) : null,
  );
  return {
    ...state,
    history,
    open: null,
    sweep: null,
    refit: undefined,
    steady,
    drifting,
    odds: drifting ? state.odds : Math.min(state.odds, 0),
  };
}

export function movedSearch(state: SearchState, move: Move): SearchState {
  const past = state.past.map((finds) => movedAll(finds, move)).filter(({ length }) => length > 0);
  return { ...state, past, finds: movedAll(state.finds, move), doubt: null };
}
