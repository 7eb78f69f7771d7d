import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { padded } from '../linear/routines.js';
import { createWorkspace, type Workspace } from '../linear/workspace.js';
import { clamp } from '../spaces/space.js';
import { CovarianceMatrix, rowsOf, type CovarianceSpace } from './covariance-matrix.js';
import { AT, OFFSET_SD, freeParameters, type Sample, type Structure } from './reward-covariance.js';
import type { Work } from './work.js';

/** A normal prior on one log parameter, cut off at two bounds. */
export interface Belief {
  readonly mean: number;
  readonly sd: number;
  readonly low: number;
  readonly high: number;
}

export interface EvidenceProblem {
  readonly structure: Structure;
  /** Blocks count as independent of one another, which keeps the cost linear in their number. */
  readonly blocks: readonly (readonly Sample[])[];
  readonly beliefs: readonly Belief[];
  /** The scatter within samples that are means of several rewards: its degrees of freedom and sum of squares. */
  readonly replicates?: { readonly freedom: number; readonly squares: number };
}

export interface Evidence {
  /** ln p(values, parameters), up to a constant. */
  score: number;
  gradient: number[];
  curvature: Matrix;
}

export const MOST_BLOCK_SAMPLES: number = 192;
type Scratch = CovarianceSpace & Workspace<'factor' | 'inverse' | 'weights' | 'pushed'>;
let scratch: { workspace: Scratch; parameters: number } | undefined;

function scratchFor(parameters: number): Scratch {
  if (scratch && scratch.parameters >= parameters) return scratch.workspace;
  const square = MOST_BLOCK_SAMPLES ** 2;
  const vectors = { weights: MOST_BLOCK_SAMPLES, pushed: parameters * MOST_BLOCK_SAMPLES };
  const workspace = createWorkspace({
    matrix: square,
    factor: square,
    inverse: square,
    ...vectors,
    ...rowsOf(MOST_BLOCK_SAMPLES),
    slopes: parameters * square,
  });
  scratch = { workspace, parameters };
  return workspace;
}

/** Factorises a block's covariance K, leaves α = K⁻¹y in `weights`, and returns the log likelihood. */
function factorise(
  structure: Structure,
  logs: readonly number[],
  samples: readonly Sample[],
  free: readonly number[],
): number {
  const workspace = scratchFor(free.length);
  const { data, routines, at } = workspace;
  const n = samples.length;
  const stride = padded(n);
  new CovarianceMatrix(workspace, structure, logs, samples).write(free);
  for (let i = 0; i < n; i++) data[at.weights + i] = samples[i].value;
  if (!routines.cholesky(at.factor, stride, at.matrix, stride, n, 1e-12)) return -Infinity;
  routines.solveLower(at.weights, at.factor, stride, n);
  let score = -routines.dot(at.weights, at.weights, n) / 2;
  routines.solveUpper(at.weights, at.factor, stride, n);
  for (let j = 0; j < n; j++) score -= Math.log(data[at.factor + j * stride + j]);
  return score;
}

/** Writes L⁻¹, for the factor that {@link factorise} left. */
function invertFactor({ data, routines, at }: Scratch, n: number): void {
  const stride = padded(n);
  data.fill(0, at.inverse, at.inverse + n * stride);
  for (let j = 0; j < n; j++) {
    const diagonal = j * stride + j;
    data[at.inverse + diagonal] = 1;
    routines.solveLower(at.inverse + diagonal, at.factor + diagonal, stride, n - j);
  }
}

/** What is left of a block's values once the model has been fitted to them. */
export interface Smoothed {
  /** The posterior mean of the block's constant offset. */
  readonly offset: number;
  /** Each value less its posterior mean. */
  readonly residuals: readonly number[];
  /** 1 − each sample's leverage: the share of its noise variance that its residual is expected to show. */
  readonly freedoms: readonly number[];
}

/** With N the noise variances, the residuals are N α, and the leverages 1 − diag(N K⁻¹). */
export function smooth(structure: Structure, logs: readonly number[], samples: readonly Sample[]): Smoothed {
  if (factorise(structure, logs, samples, []) === -Infinity)
    return { offset: 0, residuals: samples.map(() => 0), freedoms: samples.map(() => 0) };
  const workspace = scratchFor(0);
  const { data, routines, at } = workspace;
  const n = samples.length;
  invertFactor(workspace, n);
  const noises = samples.map(({ noise = 1 }) => noise * Math.exp(2 * logs[AT.noise]));
  return {
    offset: OFFSET_SD ** 2 * samples.reduce((sum, _, i) => sum + data[at.weights + i], 0),
    residuals: noises.map((noise, i) => noise * data[at.weights + i]),
    freedoms: noises.map((noise, i) => {
      const diagonal = at.inverse + i * padded(n) + i;
      return noise * routines.dot(diagonal, diagonal, n - i);
    }),
  };
}

/**
 * Adds one block's log likelihood, its gradient ½ (αᵀ K′ α − tr K⁻¹K′) with α = K⁻¹y, and the average
 * information ½ (K′ᵢα)ᵀ K⁻¹ (K′ⱼα), which stands in for the curvature at no more than quadratic cost.
 */
function addBlock(evidence: Evidence, structure: Structure, logs: readonly number[], samples: readonly Sample[]): void {
  const free = freeParameters(structure);
  evidence.score += factorise(structure, logs, samples, free);
  if (evidence.score === -Infinity) return;
  const workspace = scratchFor(free.length);
  const { data, routines, at } = workspace;
  const n = samples.length;
  const stride = padded(n);
  const square = n * stride;
  invertFactor(workspace, n);
  // The matrix is no longer needed, and takes the upper triangle of ααᵀ − K⁻¹.
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const inverse = routines.dot(at.inverse + i * stride + i, at.inverse + j * stride + i, n - i);
      data[at.matrix + i * stride + j] = data[at.weights + i] * data[at.weights + j] - inverse;
    }
  }
  free.forEach((_, p) => {
    // This gets −K′α, whose sign cancels in the information.
    const pushed = at.pushed + p * stride;
    data.fill(0, pushed, pushed + stride);
    for (let i = 0; i < n; i++) {
      const column = at.slopes + p * square + i * stride;
      evidence.gradient[p] += routines.dot(column, at.matrix + i * stride, i + 1);
      data[pushed + i] = -routines.dot(column, at.weights, i + 1);
      routines.subtract(pushed, column, stride, at.weights + i, 1, i + 1);
    }
    routines.solveLower(pushed, at.factor, stride, n);
    for (let q = 0; q <= p; q++) {
      const information = evidence.curvature.get(p, q) + routines.dot(pushed, at.pushed + q * stride, n) / 2;
      evidence.curvature.set(p, q, information).set(q, p, information);
    }
  });
}

/** The evidence of the beliefs and of the replicates, which needs no matrix. */
function plainEvidence({ structure, beliefs, replicates }: EvidenceProblem, logs: readonly number[]): Evidence {
  const free = freeParameters(structure);
  const gaps = free.map((index) => (logs[index] - beliefs[index].mean) / beliefs[index].sd);
  const evidence: Evidence = {
    score: -gaps.reduce((sum, gap) => sum + gap * gap, 0) / 2,
    gradient: free.map((index, p) => -gaps[p] / beliefs[index].sd),
    curvature: Matrix.diag(free.map((index) => beliefs[index].sd ** -2)),
  };
  if (replicates) {
    const p = free.indexOf(AT.noise);
    const squares = replicates.squares * Math.exp(-2 * logs[AT.noise]);
    evidence.score -= replicates.freedom * logs[AT.noise] + squares / 2;
    evidence.gradient[p] += squares - replicates.freedom;
    evidence.curvature.set(p, p, evidence.curvature.get(p, p) + squares + replicates.freedom);
  }
  return evidence;
}

export function* evidenceAt(problem: EvidenceProblem, logs: readonly number[]): Work<Evidence> {
  const evidence = plainEvidence(problem, logs);
  for (const samples of problem.blocks) {
    addBlock(evidence, problem.structure, logs, samples);
    yield 15 + 0.1 * samples.length ** 2;
  }
  return evidence;
}

/** The score of {@link evidenceAt} alone, at a fraction of the cost. */
export function scoreAt(problem: EvidenceProblem, logs: readonly number[]): number {
  const { structure, blocks } = problem;
  return blocks.reduce((sum, block) => sum + factorise(structure, logs, block, []), plainEvidence(problem, logs).score);
}

/** Climbs from a start towards the most probable log parameters, by damped Newton steps. */
export function* maximiseEvidence(
  problem: EvidenceProblem,
  start: readonly number[],
  mostSteps: number,
): Work<{ logs: number[]; score: number }> {
  const free = freeParameters(problem.structure);
  const bound = (value: number, index: number): number =>
    clamp(value, problem.beliefs[index].low, problem.beliefs[index].high);
  let logs = start.map(bound);
  let evidence = yield* evidenceAt(problem, logs);
  for (let step = 0, reach = 1.5; step < mostSteps; step++) {
    const { gradient, curvature } = evidence;
    const damped = curvature.clone();
    free.forEach((index, p) => {
      const pinned = bound(logs[index] + Math.sign(gradient[p]) * 1e-9, index) === logs[index];
      damped.set(p, p, damped.get(p, p) * 1.001 + Math.abs(gradient[p]) / reach + (pinned ? 1e12 : 0));
    });
    const cholesky = new CholeskyDecomposition(damped);
    if (!cholesky.isPositiveDefinite()) break;
    const move = cholesky.solve(Matrix.columnVector(gradient)).to1DArray();
    if (!(move.reduce((gain, length, p) => gain + length * gradient[p], 0) > 0.1)) break;
    const trial = [...logs];
    free.forEach((index, p) => (trial[index] = bound(logs[index] + clamp(move[p], -reach, reach), index)));
    const next = yield* evidenceAt(problem, trial);
    if (next.score > evidence.score) [logs, evidence] = [trial, next];
    else reach /= 4;
  }
  return { logs, score: evidence.score };
}
