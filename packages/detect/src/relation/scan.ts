import { WindowGaps, clamp, createRandom, meanOf, medianOf, type Split } from '#core';
import type { Regression } from './regression-design.js';

const LEAST_BLOCK = 6;
const LEAST_BLOCKS = 4;
const MOST_BLOCKS = 512;
const PILOTS = 24;
const REPLICATES = 120;
// Beside a usual spread of 0.3, this keeps a window with no residuals from dividing by 0.
const LEAST_SPREAD = 0.02;
/** How closely the features can follow a smooth relation, as a share of its standard deviation. */
const MODEL_ERROR = 0.005;
const EULER = 0.5772156649;

/** For events at a low rate the kurtosis is about the rows between two, and a shorter block's gap is far from normal. */
function blockRowsOf(residuals: Float64Array): number {
  const sumOf = (power: number): number => residuals.reduce((sum, residual) => sum + residual ** power, 0);
  return Math.max(LEAST_BLOCK, (residuals.length * sumOf(4)) / sumOf(2) ** 2 || 0);
}

/** Halves of 1, 2, 4, … blocks, at steps of half their length. Near the ends one half is cut short. */
function splitsOf(blocks: number): Split[] {
  const splits: Split[] = [];
  for (let half = 1; half < blocks; half *= 2) {
    const step = Math.max(half / 2, 1);
    for (let middle = step; middle < blocks; middle += step)
      splits.push({ start: Math.max(middle - half, 0), middle, end: Math.min(middle + half, blocks) });
  }
  return splits;
}

/** Scores each window against its replicates. A replicate is scored against the others, as the observed gap is. */
function standardise(observed: number[], replicates: number[][]): { top: number; scores: number[]; nulls: number[] } {
  const { length } = replicates;
  const nulls = replicates.map(() => -Infinity);
  const scores = observed.map((gap, w) => {
    const centre = meanOf(replicates.map((gaps) => gaps[w]));
    const scatter = replicates.reduce((sum, gaps) => sum + (gaps[w] - centre) ** 2, 0);
    replicates.forEach((gaps, r) => {
      const apart = ((gaps[w] - centre) * length) / (length - 1);
      const others = Math.max(scatter - apart * (gaps[w] - centre), 0);
      nulls[r] = Math.max(nulls[r], apart / (Math.sqrt(others / (length - 2)) + LEAST_SPREAD));
    });
    return (gap - centre) / (Math.sqrt(scatter / (length - 1)) + LEAST_SPREAD);
  });
  return { top: Math.max(...scores), scores, nulls };
}

/**
 * The paper's detector on every window of a stretch of rows, calibrated by resampling.
 *
 * Each half is fitted to the residuals of one fit to the whole stretch, and the squared gap between the two
 * fits is weighed by how well both are known. So where only one half has data, as after a shift in x, there
 * is no gap. Turning the residuals' signs at random gives logs with the same x and noise, and no change.
 */
export class Scan {
  private readonly residuals: Float64Array;
  private readonly edges: number[];
  /** In blocks. */
  private readonly splits: Split[];
  private readonly windows: WindowGaps;

  constructor(
    private readonly design: Regression,
    private readonly start: number,
    end: number,
  ) {
    const residuals = design.residuals(design.fit(start, end), start, end);
    const limit = 4 * Math.max(1.5 * medianOf([...residuals].map(Math.abs)), 1);
    this.residuals = residuals.map((residual) => clamp(residual, -limit, limit));
    const blocks = clamp(Math.floor((end - start) / blockRowsOf(this.residuals)), LEAST_BLOCKS, MOST_BLOCKS);
    this.edges = Array.from({ length: blocks + 1 }, (_, i) => start + Math.round((i * (end - start)) / blocks));
    this.splits = splitsOf(blocks);
    this.windows = new WindowGaps(design, this.edges, this.splits);
  }

  /** The cube root of each window's squared gap, which is close to normal when nothing changed. */
  private gaps(sign: () => number): number[] {
    return this.windows.squaredGaps((row) => this.residuals[row - this.start] * sign()).map(Math.cbrt);
  }

  /** In a long or noiseless log the model's own error shows in the residuals, and no turning of signs imitates it. */
  private leastGap(split: Split): number {
    const [start, middle, end] = [split.start, split.middle, split.end].map((block) => this.edges[block]);
    return 4 + ((MODEL_ERROR * this.design.scale) ** 2 * (middle - start) * (end - middle)) / (end - start);
  }

  /** The window with the strongest sign of a change, and the chance of one as strong if there were none. */
  strongest(): { split: Split; pValue: number } {
    const random = createRandom(this.start, 'signs');
    const flipped = (): number[] => this.gaps(() => (random() < 0.5 ? 1 : -1));
    const replicates = Array.from({ length: PILOTS }, flipped);
    const observed = this.gaps(() => 1).map((gap, w) => (gap ** 3 < this.leastGap(this.splits[w]) ? -Infinity : gap));
    let { top, scores, nulls } = standardise(observed, replicates);
    const exceeding = nulls.filter((value) => value >= top).length / nulls.length;
    if (exceeding < 0.5 && top < 2 * Math.max(...nulls)) {
      while (replicates.length < REPLICATES) replicates.push(flipped());
      ({ top, scores, nulls } = standardise(observed, replicates));
    }
    // A maximum over many windows has a Gumbel tail, which reaches levels beyond the number of replicates.
    const mean = meanOf(nulls);
    const width = (Math.sqrt(6 * meanOf(nulls.map((value) => (value - mean) ** 2))) + 1e-9) / Math.PI;
    const { start, middle, end } = this.splits[scores.indexOf(top)];
    return {
      split: { start: this.edges[start], middle: this.edges[middle], end: this.edges[end] },
      pValue: -Math.expm1(-Math.exp(-(top - mean) / width - EULER)),
    };
  }
}
