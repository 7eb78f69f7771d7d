import seedrandom from 'seedrandom';
import { refuse } from '../input/errors.js';
import { hashText } from './hash.js';

/** Any finite number or string. `7` and `'7'` are the same seed. */
export type Seed = number | string;

/** A seeded stream of random numbers. */
export interface Random {
  /** A uniform number in [0, 1). */
  (): number;
  /** A uniform whole number from 0 to `count − 1`. */
  integer(count: number): number;
  /** A standard normal number. */
  normal(): number;
}

export interface RandomState {
  alea: { c: number; s0: number; s1: number; s2: number };
  spare: number | null;
}

export interface ResumableRandom extends Random {
  save(): RandomState;
}

export function requireSeed(owner: string, seed: unknown): asserts seed is Seed {
  if (typeof seed !== 'string' && !Number.isFinite(seed)) refuse(owner, 'seed', 'a finite number or a string', seed);
}

/** The seed of a named stream. It is hashed, since alea's first draws for nearby seeds fall on a line. */
export function deriveSeed(seed: Seed, stream: string): string {
  return hashText(`${stream.length}:${stream}:${seed}`);
}

export function resumableRandom(seed: Seed, stream: string, state?: RandomState): ResumableRandom {
  const alea = seedrandom.alea(deriveSeed(seed, stream), { state: state?.alea ?? true });
  const polar = { spare: state?.spare ?? NaN };

  // Marsaglia's polar method makes two normals at a time.
  function normal(): number {
    const { spare } = polar;
    if (!Number.isNaN(spare)) {
      polar.spare = NaN;
      return spare;
    }
    for (;;) {
      const u = 2 * alea() - 1;
      const v = 2 * alea() - 1;
      const square = u * u + v * v;
      if (square >= 1 || square === 0) continue;
      const stretch = Math.sqrt((-2 * Math.log(square)) / square);
      polar.spare = v * stretch;
      return u * stretch;
    }
  }

  return Object.assign((): number => alea(), {
    normal,
    integer(count: number): number {
      if (!Number.isInteger(count) || count < 1) refuse('random.integer', 'count', 'a whole number ≥ 1', count);
      return Math.floor(alea() * count);
    },
    save: (): RandomState => ({ alea: alea.state(), spare: Number.isNaN(polar.spare) ? null : polar.spare }),
  });
}

/**
 * Creates a reproducible stream.
 *
 * @param stream - Streams with different names are independent, though they share a seed.
 */
export function createRandom(seed: Seed, stream: string = ''): Random {
  requireSeed('createRandom', seed);
  return resumableRandom(seed, stream);
}
