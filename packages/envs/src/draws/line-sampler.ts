import { CholeskyDecomposition, type Matrix } from 'ml-matrix';
import { innovation, recentCache, transition, type MarkovLine, type Random } from '#core';
import type { Sampler } from './sampler.js';

/** A matrix of order 1, 2 or 3 as the nine entries of a 3 × 3 one. */
function entries(matrix: Matrix): Float64Array {
  const values = new Float64Array(9);
  matrix.to2DArray().forEach((row, i) => values.set(row, 3 * i));
  return values;
}

const root = (covariance: Matrix): Float64Array => entries(new CholeskyDecomposition(covariance).lowerTriangularMatrix);
const steps = recentCache<Float64Array[]>(8);

/** Exact draws of a Markov process, in one walk along the arms. */
export function lineSampler(line: MarkovLine, size: number): Sampler {
  const { order } = line;
  const [move, firstRoot, stepRoot] = steps(`${order} ${line.spacing}`, () => [
    entries(transition(line, 1)),
    root(innovation(line, Infinity)),
    root(innovation(line, 1)),
  ]);
  return {
    draw(random: Random): Float64Array {
      const values = new Float64Array(size);
      let value = 0;
      let slope = 0;
      let curve = 0;
      for (let arm = 0; arm < size; arm++) {
        const noise = arm === 0 ? firstRoot : stepRoot;
        const a = random.normal();
        const b = order > 1 ? random.normal() : 0;
        const c = order > 2 ? random.normal() : 0;
        values[arm] = move[0] * value + move[1] * slope + move[2] * curve + noise[0] * a;
        const nextSlope = move[3] * value + move[4] * slope + move[5] * curve + noise[3] * a + noise[4] * b;
        curve = move[6] * value + move[7] * slope + move[8] * curve + noise[6] * a + noise[7] * b + noise[8] * c;
        slope = nextSlope;
        value = values[arm];
      }
      return values;
    },
  };
}
