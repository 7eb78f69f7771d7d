import { lengthscalesOf, type Kernel } from '../kernels/kernel.js';
import { createWorkspace, type Workspace } from '../linear/workspace.js';
import { resumableRandom, type Random, type RandomState, type ResumableRandom } from '../random/random.js';
import { perturb } from '../spaces/perturb.js';
import type { ArmSpace, Point, Space } from '../spaces/space.js';
import { allArms, spreadWithMargin, widthsOf } from '../spaces/spread.js';
import { Basis } from './basis.js';
import type { Prediction } from './batch.js';
import { CovarianceRoot, type RootRegion } from './covariance-root.js';
import { GaussianState, type GaussianData } from './gaussian-state.js';
import { GridBasis } from './grid-basis.js';
import type { FactorRegion, PriorFactor } from './prior-factor.js';
import { trackedPrediction, type Solver } from './solver.js';

export interface BasisState {
  pivots: Point[];
  movable: Point[];
  placed: number;
  random: RandomState;
  weights: GaussianData;
  mean: Float64Array;
  variance: Float64Array;
  unexplained: Float64Array;
  root?: Float64Array;
}

const MOVABLE = 64;
const PROBES = 4;
type EngineRegion =
  FactorRegion | 'mean' | 'variance' | 'unexplained' | 'own' | 'column' | 'point' | 'weights' | RootRegion;

/**
 * The posterior on any space, as a Kalman filter on the weights of a {@link PriorFactor} whose pivots are the points
 * observed. It is exact until the basis is full. From then on each candidate's residual is treated as
 * independent of the others', so cost and memory stop growing.
 *
 * In a box the candidates are a fixed cover and a few movable points that follow the maximiser.
 */
export class BasisEngine implements Solver<BasisState> {
  readonly workspace: Workspace<EngineRegion>;
  readonly size: number;
  private readonly basis: PriorFactor<string>;
  /** The same basis, in a box. */
  private readonly pool: Basis | undefined;
  private readonly weights: GaussianState;
  private readonly root: CovarianceRoot;
  /** The share of each candidate's residual variance that its own observations have left. */
  private readonly unexplained: Float64Array;
  private readonly reach: number[];
  private readonly firstMovable: number;
  private placed: number = 0;
  private random: ResumableRandom = resumableRandom(0, 'probes');

  /** @param tolerance - A point becomes a pivot only if its residual variance is above this. */
  constructor(
    private readonly space: Space,
    private readonly kernel: Kernel,
    private readonly tolerance: number,
    maxRank?: number,
  ) {
    const cover = space.kind === 'box' ? spreadWithMargin(space, space.dimension === 1 ? 128 : 448, 0.08) : [];
    const size = (this.size = space.kind === 'box' ? cover.length + MOVABLE : space.size);
    const affordable = Math.min(512, Math.max(32, Math.floor(2 ** 24 / size)));
    const usual = kernel.spec?.family === 'independent' ? 0 : space.kind === 'box' ? 256 : affordable;
    const capacity = Math.min(maxRank ?? usual, space.kind === 'box' ? Infinity : size, Math.floor(2 ** 27 / size));
    const regions = {
      mean: size,
      variance: size,
      unexplained: size,
      own: size,
      column: Math.max(size, capacity),
      point: capacity,
      weights: GaussianState.length(capacity),
      ...CovarianceRoot.regions(capacity),
    };
    if (GridBasis.suits(space, kernel)) {
      const workspace = createWorkspace({ ...regions, ...GridBasis.regions(capacity, space) });
      [this.workspace, this.basis] = [workspace, new GridBasis(workspace, kernel, capacity, space)];
    } else {
      const candidates = space.kind === 'box' ? [...cover, ...Array<Point>(MOVABLE).fill(cover[0])] : allArms(space);
      const workspace = createWorkspace({ ...regions, ...Basis.regions(capacity, candidates) });
      const basis = new Basis(workspace, kernel, capacity, candidates);
      [this.workspace, this.basis, this.pool] = [workspace, basis, space.kind === 'box' ? basis : undefined];
    }
    this.weights = new GaussianState(this.workspace, this.workspace.at.weights, capacity);
    this.root = new CovarianceRoot(this.workspace, this.weights);
    this.unexplained = this.workspace.data.subarray(this.workspace.at.unexplained).subarray(0, size);
    this.firstMovable = cover.length;
    const lengths = kernel.spec && lengthscalesOf(kernel.spec, space.dimension);
    this.reach = widthsOf(space).map((width, axis) => Math.min(width / 2, lengths?.[axis] ?? Infinity));
    this.clear();
  }

  candidate(index: number): Point {
    return this.basis.candidate(index).slice();
  }

  clear(): void {
    const { data, at } = this.workspace;
    this.basis.clear();
    this.weights.size = 0;
    this.root.forget();
    this.unexplained.fill(1);
    data.fill(0, at.mean, at.unexplained).set(this.basis.residuals, at.variance);
  }

  private indexOf(point: Point): number {
    return (this.pool?.candidates ?? (this.space as ArmSpace)).indexOf(point);
  }

  /** The posterior at a point that is not a candidate. It leaves the features in `point`. */
  private project(point: Point): Prediction & { residual: number } {
    const { at } = this.workspace;
    const residual = this.basis.project(point, at.point);
    const variance = Math.max(this.weights.varianceAlong(at.point) + residual, 0);
    return { mean: this.weights.meanAlong(at.point), variance, residual };
  }

  /** Puts the point last projected in place of the oldest movable candidate. */
  private place(point: Point, { mean, variance, residual }: Prediction & { residual: number }): number {
    const { data, at } = this.workspace;
    const index = this.firstMovable + (this.placed++ % MOVABLE);
    this.pool?.place(index, point.slice(), at.point, residual);
    data[at.mean + index] = mean;
    data[at.variance + index] = variance;
    this.unexplained[index] = 1;
    return index;
  }

  observe(point: Point, value: number, noiseVariance: number): void {
    const { data, routines, at } = this.workspace;
    const { basis, weights, unexplained, size } = this;
    const known = this.indexOf(point);
    const index = known >= 0 ? known : this.place(point, this.project(point));
    let residual = basis.read(index, at.point);
    const novel = unexplained[index] === 1 && residual > this.tolerance && noiseVariance > 0;
    if (novel && basis.rank < basis.capacity) {
      basis.append(basis.candidate(index), at.point, residual);
      weights.grow();
      residual = basis.read(index, at.point);
    }
    const own = Math.max(residual, 0) * unexplained[index];
    routines.scale(at.point, at.point, basis.rank, unexplained[index]);
    const total = weights.aim(at.point) + own + noiseVariance;
    basis.combine(at.column, weights.direction);
    routines.multiply(at.column, at.column, at.unexplained, size);
    data[at.column + index] += own;
    const surprise = value - data[at.mean + index];
    routines.absorb(at.mean, at.variance, at.column, size, surprise / total, 1 / total);
    weights.condition(surprise, total);
    this.root.condition(at.point, own + noiseVariance);
    unexplained[index] = Math.min(Math.abs((unexplained[index] * noiseVariance) / (own + noiseVariance)), 1);
  }

  predict(point: Point): Prediction {
    const index = this.indexOf(point);
    return index >= 0 ? trackedPrediction(this.workspace, index) : this.project(point);
  }

  /** For two different points: φ(a)ᵀ Σ φ(b), and what the features leave of the prior's k(a, b). */
  covariance(a: Point, b: Point): number {
    const { data, routines, at } = this.workspace;
    const { basis, weights } = this;
    const read = (point: Point): number => {
      const index = this.indexOf(point);
      if (index < 0) basis.project(point, at.point);
      else basis.read(index, at.point);
      return index < 0 ? 1 : this.unexplained[index];
    };
    const share = read(a);
    weights.aim(at.point);
    const features = data.slice(at.point, at.point + basis.rank);
    const shares = share * read(b);
    const explained = features.reduce((sum, feature, k) => sum + feature * data[at.point + k], 0);
    return shares * (routines.dot(weights.direction, at.point, basis.rank) + this.kernel.covariance(a, b) - explained);
  }

  maximise(weight: number): Point {
    const { routines, at } = this.workspace;
    let best = routines.bestScore(at.mean, at.variance, this.size, weight);
    const score = ({ mean, variance }: Prediction): number => mean + weight * Math.sqrt(variance);
    for (let probe = 0; this.space.kind === 'box' && probe < PROBES; probe++) {
      const point = perturb(this.space, this.basis.candidate(best), this.reach, 0.02, this.random);
      const prediction = this.project(point);
      if (score(prediction) > score(trackedPrediction(this.workspace, best)) && this.indexOf(point) < 0) {
        best = this.place(point, prediction);
      }
    }
    return this.candidate(best);
  }

  /** One step of f ← √(1 − rate) · f + √rate · (a fresh draw). */
  drift(rate: number): void {
    const { data, routines, at } = this.workspace;
    const keep = Math.sqrt(1 - rate);
    data.fill(keep, at.column, at.column + this.weights.size + 1);
    this.weights.fade(at.column);
    this.root.forget();
    routines.scale(at.mean, at.mean, this.size, keep);
    routines.approachOne(at.variance, this.size, rate);
    routines.approachOne(at.unexplained, this.size, rate);
  }

  /** One posterior draw at the candidates, with its departure from the mean multiplied by `spread`. The view is valid until the next call. */
  draw(random: Random, spread: number = 1): Float64Array {
    const { data, routines, at } = this.workspace;
    const { basis, weights, size } = this;
    // The draw is correlated only through the basis, so that must span the space before it is observed.
    basis.cover(1e-3, Math.min(basis.capacity >> 1, 128));
    while (weights.size < basis.rank) weights.grow();
    if (this.space.kind === 'box') this.maximise(1);
    this.root.draw(at.point, () => random.normal());
    basis.combine(at.column, at.point);
    routines.multiply(at.column, at.column, at.unexplained, size);
    data.set(basis.residuals, at.own);
    routines.multiply(at.own, at.own, at.unexplained, size);
    for (let i = at.own, end = i + size, offset = at.column - i; i < end; i++) {
      if (data[i] > 1e-5) data[i + offset] += Math.sqrt(data[i]) * random.normal();
    }
    routines.scale(at.column, at.column, size, spread);
    routines.absorb(at.column, at.own, at.mean, size, 1, 0);
    return data.subarray(at.column, at.column + size);
  }

  maximiseDraw(random: Random, spread: number): Point {
    const { routines, at } = this.workspace;
    this.draw(random, spread);
    return this.candidate(routines.bestScore(at.column, at.variance, this.size, 0));
  }

  save(): BasisState {
    const { data, at } = this.workspace;
    return {
      pivots: [...this.basis.pivots.points],
      movable: this.pool?.candidates.points.slice(this.firstMovable) ?? [],
      placed: this.placed,
      random: this.random.save(),
      weights: this.weights.save(),
      root: this.root.save(),
      mean: data.slice(at.mean, at.mean + this.size),
      variance: data.slice(at.variance, at.variance + this.size),
      unexplained: this.unexplained.slice(),
    };
  }

  load(state: BasisState): void {
    const { data, at } = this.workspace;
    state.movable.forEach((point, i) => this.pool?.candidates.set(this.firstMovable + i, point));
    this.clear();
    for (const pivot of state.pivots) this.basis.add(pivot);
    this.placed = state.placed;
    this.random = resumableRandom(0, 'probes', state.random);
    this.weights.load(state.weights);
    if (state.root) this.root.load(state.root);
    data.set(state.mean, at.mean);
    data.set(state.variance, at.variance);
    this.unexplained.set(state.unexplained);
  }
}
