import { recentCache } from '#core';
import type { Surface } from './surface.js';
import type { Course } from './world.js';

/** The steps of one course so far: whether each began a segment, and its function. */
interface Recording {
  readonly course: Course;
  readonly changes: boolean[];
  readonly surfaces: Surface[];
}

/** The most numbers in a recording, about 20 MB. */
export const MOST_RECORDED: number = 2_500_000;
const recordings = recentCache<Recording>(2);

/**
 * All agents on a seed meet the same functions, so the first to reach a step draws it for the rest. An episode whose
 * changes part from the recording's, as after `changeNow`, goes on with a course of its own.
 *
 * @param key - All that the course depends on, but for its change-points.
 */
export function sharedCourse(key: string, create: () => Course): Course {
  const { course, changes, surfaces } = recordings(key, () => ({ course: create(), changes: [], surfaces: [] }));
  let own: Course | undefined;
  let step = 0;
  return {
    next(changed: boolean): Surface {
      if (!own && step === changes.length) {
        surfaces.push(course.next(changed));
        changes.push(changed);
      }
      if (!own && changes[step] === changed) return surfaces[step++];
      if (!own) {
        own = create();
        for (const earlier of changes.slice(0, step)) own.next(earlier);
      }
      return own.next(changed);
    },
  };
}
