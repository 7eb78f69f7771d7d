import type { Surface } from './surface.js';
import type { Course } from './world.js';

/** A course with one function for each segment. `surfaceOf` is asked for each segment once, in order from 0. */
export function inTurn(surfaceOf: (segment: number) => Surface): Course {
  let segment = 0;
  let surface: Surface | undefined;
  return {
    next(changed: boolean): Surface {
      surface ??= surfaceOf(0);
      if (changed) [surface, segment] = [surfaceOf(segment + 1), segment + 1];
      return surface;
    },
  };
}
