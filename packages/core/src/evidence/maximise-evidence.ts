import { padded } from '../linear/routines.js';
import { createWorkspace, type Workspace } from '../linear/workspace.js';
import { CovarianceMatrix, rowsOf, type CovarianceSpace } from './covariance-matrix.js';
import { ascent, beliefEvidence, withinBeliefs, type Belief, type Evidence } from './newton.js';
import { freeParameters, type Sample, type Structure } from './reward-covariance.js';

export interface EvidenceProblem {
  readonly structure: Structure;
  /** Blocks count as independent of one another, which keeps the cost linear in their number. */
  readonly blocks: readonly (readonly Sample[])[];
  readonly beliefs: readonly Belief[];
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

export function evidenceAt({ structure, blocks, beliefs }: EvidenceProblem, logs: readonly number[]): Evidence {
  const evidence = beliefEvidence(beliefs, freeParameters(structure), logs);
  for (const samples of blocks) addBlock(evidence, structure, logs, samples);
  return evidence;
}

/** Climbs from a start towards the most probable log parameters, by damped Newton steps. */
export function maximiseEvidence(
  problem: EvidenceProblem,
  start: readonly number[],
  mostSteps: number,
): { logs: number[]; score: number } {
  const free = freeParameters(problem.structure);
  let logs = withinBeliefs(problem.beliefs, start);
  let evidence = evidenceAt(problem, logs);
  for (let step = 0, reach = 1.5; step < mostSteps; step++) {
    const trial = ascent(problem.beliefs, free, logs, evidence, reach);
    if (!trial) break;
    const next = evidenceAt(problem, trial);
    if (next.score > evidence.score) [logs, evidence] = [trial, next];
    else reach /= 4;
  }
  return { logs, score: evidence.score };
}
