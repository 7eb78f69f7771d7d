import { Matrix } from 'ml-matrix';
import { ascent, beliefEvidence, withinBeliefs, type Belief } from './newton.js';
import { sumOf } from './robust.js';
import type { Work } from './work.js';

/** A filter's errors of forecast, each in its own standard deviations, and the logarithms of their variances. */
export interface Innovations {
  readonly sizes: number[];
  readonly logVariances: number[];
}

export interface ScoringProblem {
  readonly beliefs: readonly Belief[];
  /** The indices of the log parameters that are fitted. */
  readonly free: readonly number[];
  innovationsAt(logs: readonly number[]): Work<Innovations>;
}

/** The step of a finite difference. */
const NUDGE = 0.02;
/** Beyond this many deviations an error counts less and less, as under a long tail. */
const TAIL = 3;
/** A step that gains less than this is the last. */
const LEAST_GAIN = 1;

/** −ln of an innovation's density, but for a constant. Beyond the tail it grows only as a logarithm. */
export function misfitOf(size: number, logVariance: number): number {
  const square = Math.abs(size) <= TAIL ? size * size : TAIL ** 2 * (1 + 2 * Math.log(Math.abs(size) / TAIL));
  return (square + logVariance) / 2;
}

const logLikelihoodOf = ({ sizes, logVariances }: Innovations): number =>
  -sumOf(sizes, (size, i) => misfitOf(size, logVariances[i]));

/**
 * Climbs towards the most probable log parameters of a filter, by Fisher's scoring. With e an error in deviations and
 * l its log variance, the information is Σ e′e′ᵀ + l′l′ᵀ/4, so one run for each parameter gives it and the gradient.
 *
 * @param known - The innovations at the start, if they have been computed.
 */
export function* climbedByScoring(
  { beliefs, free, innovationsAt }: ScoringProblem,
  start: readonly number[],
  mostSteps: number,
  known?: Innovations,
): Work<{ logs: readonly number[]; score: number; innovations: Innovations }> {
  const scoreOf = (logs: readonly number[], innovations: Innovations): number =>
    logLikelihoodOf(innovations) + beliefEvidence(beliefs, free, logs).score;
  let logs: readonly number[] = withinBeliefs(beliefs, start);
  let innovations = known ?? (yield* innovationsAt(logs));
  let score = scoreOf(logs, innovations);
  for (let step = 0, gain = Infinity; step < mostSteps && gain > LEAST_GAIN; step++) {
    const { sizes, logVariances } = innovations;
    const evidence = beliefEvidence(beliefs, free, logs);
    const slopes = new Matrix(free.length, 2 * sizes.length);
    for (const [p, index] of free.entries()) {
      const nudged = yield* innovationsAt(logs.with(index, logs[index] + NUDGE));
      evidence.gradient[p] += (logLikelihoodOf(nudged) - logLikelihoodOf(innovations)) / NUDGE;
      sizes.forEach((size, i) => {
        slopes.set(p, 2 * i, (nudged.sizes[i] - size) / NUDGE / Math.max(Math.abs(size) / TAIL, 1));
        slopes.set(p, 2 * i + 1, (nudged.logVariances[i] - logVariances[i]) / NUDGE / 2);
      });
      for (let q = 0; q <= p; q++) {
        const information =
          evidence.curvature.get(p, q) +
          sumOf(
            sizes,
            (_, i) => slopes.get(p, 2 * i) * slopes.get(q, 2 * i) + slopes.get(p, 2 * i + 1) * slopes.get(q, 2 * i + 1),
          );
        evidence.curvature.set(p, q, information).set(q, p, information);
      }
    }
    gain = 0;
    for (const reach of [1.5, 0.4]) {
      const trial = ascent(beliefs, free, logs, evidence, reach);
      if (!trial) break;
      const next = yield* innovationsAt(trial);
      if (!(scoreOf(trial, next) > score)) continue;
      gain = scoreOf(trial, next) - score;
      [logs, innovations, score] = [trial, next, score + gain];
      break;
    }
  }
  return { logs, score, innovations };
}
