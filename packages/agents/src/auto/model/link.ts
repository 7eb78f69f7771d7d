import type { Prediction } from '#core';
import { groupBy, joined, keyOf, sumOf, type Pool } from '../data/pool.js';

/**
 * The link of a generalised linear model: mean = pivot + (exp(slope · (latent − pivot)) − 1)/slope. The function and
 * the noise's standard deviation both stretch by 1 + slope · (mean − pivot), as times and sales do away from zero.
 */
export interface Link {
  readonly slope: number;
  readonly pivot: number;
}

export const IDENTITY: Link = { slope: 0, pivot: 0 };

/** A reward beyond the link's bound counts as having this stretch. */
const LEAST_STRETCH = 0.01;
/** The bounds that are tried lie beyond the outermost reward, by these shares of its distance from the pivot. */
const MARGINS = [0.03, 0.1, 0.3, 1, 3];
/** The log likelihood that a link must gain over the identity. */
const LINK_COST = 2;
/** The most that long tails may discount the noise's evidence, as kurtosis − 1. */
const MOST_DOUBT = 6;
/** The margin grows by this much if all the rewards lie on the edge. */
const PILE = 3;
/** The rewards that show of what kind a point's noise is. */
const WELL_PLAYED = 8;

export const stretchOf = ({ slope, pivot }: Link, mean: number): number =>
  Math.max(1 + slope * (mean - pivot), LEAST_STRETCH);

export const isBeyond = (link: Link, reward: number): boolean => stretchOf(link, reward) === LEAST_STRETCH;

export function latentOf(link: Link, mean: number): number {
  return link.slope === 0 ? mean : link.pivot + Math.log(stretchOf(link, mean)) / link.slope;
}

export function meanOfLatent({ slope, pivot }: Link, latent: number): number {
  return slope === 0 ? latent : pivot + Math.expm1(Math.min(slope * (latent - pivot), 40)) / slope;
}

/** A pool as the latent function sees it, if its true mean is near this one. It is linear in the rewards, so unbiased. */
export function linearised(link: Link, pool: Pool, near: number): Pool {
  if (link.slope === 0) return pool;
  const stretch = stretchOf(link, near);
  return { ...pool, mean: latentOf(link, near) + (pool.mean - near) / stretch, squares: pool.squares / stretch ** 2 };
}

/** What an observation means to a belief, in Laplace's approximation. */
export interface Reading {
  /** The most probable latent value. */
  readonly mode: number;
  /** The value that a normal observation would need, to move the belief there. */
  readonly value: number;
  /** −2 ln of the observation's likelihood at the mode and of the mode's prior, without their constants. */
  readonly deviance: number;
}

/**
 * Reads a latent value t under the gamma quasi-likelihood −(eᵈ − 1 − d)/(a² · noise), with d = a · (t − f) for slope a.
 * Its score is linear in the reward, so it aims at the mean whatever the noise's shape. With a = 0 it is normal.
 */
export function readingOf(slope: number, latent: number, noise: number, { mean, variance }: Prediction): Reading {
  const ratio = variance / noise;
  const gap = latent - mean;
  if (slope === 0)
    return { mode: latent - gap / (1 + ratio), value: latent, deviance: (gap * gap) / (variance + noise) };
  // Newton's method on d + ratio · (eᵈ − 1) = a · gap, which is convex, from above the root.
  const whole = slope * gap;
  let d = Math.min(whole / (1 + ratio), whole > 0 ? Math.log1p(whole / ratio) : 0);
  for (let round = 0, step = 1; round < 30 && step > 1e-9 * Math.abs(d); round++) {
    const excess = Math.expm1(d);
    d -= step = (d + ratio * excess - whole) / (1 + ratio * (excess + 1));
  }
  const mode = latent - d / slope;
  const excess = Math.expm1(d);
  return {
    mode,
    value: mode + excess / slope,
    deviance: (ratio * excess * excess + 2 * (excess - d)) / (slope * slope * noise),
  };
}

/** A pool beside a fit, in the rewards' units. */
export interface Fitted {
  readonly pool: Pool;
  readonly mean: number;
  /** Its rewards' squared deviations from that mean, and their degrees of freedom. */
  readonly squares: number;
  readonly freedom: number;
  /** How many independent values of the function it is worth. */
  readonly weight: number;
}

/** What the likelihood of one unknown variance needs. */
interface Scale {
  count: number;
  squares: number;
  logStretch: number;
}

const profiled = ({ count, squares, logStretch }: Scale): number =>
  count < 3 || !(squares > 0) ? 0 : -(count * Math.log(squares)) / 2 - logStretch;

/** The log likelihood that the noise has one variance and each block's values are normal, once the link is undone. */
function scoreOf(link: Link, blocks: readonly (readonly Fitted[])[], kurtosis: number): number {
  const [noise, signal] = [0, 1].map((): Scale => ({ count: 0, squares: 0, logStretch: 0 }));
  for (const block of blocks) {
    // West's running mean and scatter of the latent values.
    for (let i = 0, total = 0, level = 0; i < block.length; i++) {
      const { mean, squares, freedom, weight } = block[i];
      const stretch = stretchOf(link, mean);
      const logStretch = Math.log(stretch);
      noise.count += freedom;
      noise.squares += squares / (stretch * stretch);
      noise.logStretch += freedom * logStretch;
      const gap = (link.slope === 0 ? mean : logStretch / link.slope) - level;
      signal.count += weight;
      signal.squares += (weight * gap * gap * total) / (total + weight);
      signal.logStretch += weight * logStretch;
      level += gap * (weight / (total += weight));
    }
  }
  // Long tails make a variance less sure than the normal likelihood has it.
  const doubt = Math.min(kurtosis - 1, MOST_DOUBT) / 2;
  return profiled(noise) / doubt + profiled(signal);
}

/**
 * Whether one point's rewards pile on an edge, though its mean lies about as far from it as those of points that never
 * reach it: a lottery beside a fixed fee. Noise then goes with the place and not with the mean, and a link would take
 * each run of zeros for a change.
 */
function areOfTwoKinds(pools: readonly Pool[], edge: number): boolean {
  if (sumOf(pools, ({ least, most }) => Number(least === edge || most === edge)) < 2) return false;
  const places = [...groupBy(pools, ({ point }) => keyOf(point)).values()].map((own) => {
    const { count, mean } = own.reduce((a, b) => joined(a, b));
    const touching = own.filter(({ least, most }) => least === edge || most === edge);
    return { count, distance: Math.abs(mean - edge), touching };
  });
  const clear = places.filter(({ touching }) => touching.length === 0);
  if (!clear.some(({ count }) => count >= WELL_PLAYED)) return false;
  const farthest = Math.max(...clear.map(({ distance }) => distance));
  return places.some(
    ({ count, distance, touching }) =>
      count >= WELL_PLAYED &&
      distance > farthest / 2 &&
      touching.length > 1 &&
      sumOf(touching, (pool) => pool.count) > count / 2,
  );
}

/** The likeliest of a few links whose bound lies beyond all the rewards, on either side. */
export function fitLink(blocks: readonly (readonly Fitted[])[], kurtosis: number): Link {
  const all = blocks.flat();
  const pivot = sumOf(all, ({ pool, weight }) => weight * pool.mean) / sumOf(all, ({ weight }) => weight);
  const pools = all.map(({ pool }) => pool);
  const edges = [Math.min(...pools.map(({ least }) => least)), Math.max(...pools.map(({ most }) => most))];
  if (edges.some((edge) => areOfTwoKinds(pools, edge))) return IDENTITY;
  const links = edges
    .filter((edge) => Math.abs(edge - pivot) > 1e-9 * Math.abs(pivot))
    .flatMap((edge) => {
      // Rewards that pile up at the edge, as zeros do, would have no noise there and so an unbounded likelihood.
      const pile =
        (PILE * (sumOf(all, ({ pool }) => Number(pool.least === edge || pool.most === edge)) - 1)) / all.length;
      return MARGINS.map((margin) => ({ pivot, slope: 1 / ((1 + margin + pile) * (pivot - edge)) }));
    });
  let [best, top] = [IDENTITY, scoreOf(IDENTITY, blocks, kurtosis) + LINK_COST];
  for (const link of links) {
    const score = scoreOf(link, blocks, kurtosis);
    if (score > top) [best, top] = [link, score];
  }
  return best;
}
