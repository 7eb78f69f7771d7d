// `auto` in agent snapshot 1.
import { widthsOf, type Point, type Space } from '#core';
import { poolOf } from '../learner/history/pool.js';
import { newClock } from '../learner/history/step-clock.js';
import { likeliest, withEvents, type Legacy } from './legacy.js';

interface Story1 {
  readonly events: readonly { time: number; kind: 'outlier' | 'shift' | 'replacement' }[];
  readonly weight: number;
}

export interface Format1 {
  /** Single rewards, with each point in units of its axes' widths. */
  readonly history: readonly { point: Point; reward: number; time: number }[];
  readonly time: number;
  /** A steady model and a drifting one, which acted if the odds are above 0. */
  readonly trackers: readonly ({ beam: { stories: readonly Story1[] } } | null)[];
  readonly odds: number;
}

export function fromFormat1(space: Space, { history, time, trackers, odds }: Format1): Legacy {
  const widths = widthsOf(space);
  const dated = history.map(({ point, reward, time: step }) => {
    const placed = space.nearest(point.map((share, axis) => space.low[axis] + share * widths[axis]));
    return { step, pool: poolOf(placed, reward, step) };
  });
  const events = likeliest(((odds > 0 && trackers[1]) || trackers[0])?.beam.stories ?? [])?.events ?? [];
  const segments = events.flatMap(({ time: start, kind }) =>
    kind === 'outlier' ? [] : { start, kind, regime: start },
  );
  const outliers = events.flatMap((event) => (event.kind === 'outlier' ? event.time : []));
  const first = { start: -1, kind: 'replacement', regime: -1 } as const;
  return { history: withEvents(dated, [first, ...segments], outliers), clock: newClock(time) };
}
