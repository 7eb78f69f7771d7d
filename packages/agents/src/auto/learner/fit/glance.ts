// What the rewards show before any model: their centre, their noise and the function's rough size.
import { clamp, meanOf, sumOf } from '#core';
import { GLANCE, USUAL } from '../../constants.js';
import { averageOf, countOf, ordinary, totalsOf, type Pool } from '../history/pool.js';
import { TIME } from '../model/factors.js';
import { Likelihood } from '../model/likelihood.js';
import type { Parameters } from '../model/model.js';
import { clipped, dispersionsOf, scattersOf, varianceOf } from './scatter.js';
import type { Knob } from './search.js';

/** The least share of the variance that the noise is given, and its share with no pairs. Fewer than `few` that differ say little. */
const NOISE = { least: 1e-6, unknown: 0.05, few: 24 };

/** `noise` is there if the dispersion is to be searched for. */
export type Glance = Pick<Parameters, 'centre' | 'dispersion' | 'ratios' | 'signal'> & { readonly noise?: Knob };
export type Given = Pick<Parameters, 'family' | 'tails' | 'terms' | 'knots'>;

export function glanceAt(all: readonly Pool[], { family, tails, terms }: Given, last?: Parameters): Glance {
  const [pools, likelihood, usual] = [ordinary(all), new Likelihood(family), USUAL.signal.value];
  const mean = averageOf(pools, (pool) => likelihood.standard(pool.mean));
  const latents = totalsOf(pools).map((pool) => likelihood.link(likelihood.standard(pool.mean), pool.count));
  const centre = likelihood.isDiscrete ? likelihood.link(mean, countOf(pools)) : meanOf(latents);
  if (family.kind === 'coin') return { centre, dispersion: 1, ratios: [], signal: usual };
  const squares = sumOf(pools, (pool) => pool.count * (likelihood.standard(pool.mean) - mean) ** 2) / pools.length;
  const scatters = clipped(scattersOf(all, family), ((tails[1] - tails[0] || 0) / family.unit) ** 2);
  const [pairs, moves] = [sumOf(scatters, ({ pool }) => pool.pairs), sumOf(scatters, ({ pool }) => pool.moves)];
  // Rare events may have missed every pair, so the scatter of all counts as one more.
  const more = likelihood.isDiscrete ? [{ pool: pools[0], size: squares, exposure: Math.abs(mean) }] : [];
  const { ratios, dispersion: paired } = dispersionsOf([...scatters, ...more]);
  const [whole, spread] = [(squares * likelihood.information(mean)) / likelihood.slope(mean) ** 2, varianceOf(latents)];
  // A pair's own mean is a noisy measure of a gamma's.
  const bias = family.kind === 'gamma' ? Math.max(1 - (paired * scatters.length) / pairs / 2, 1 / 4) : 1;
  const plain = paired >= 0 ? (paired / bias) * (1 + 1 / (pairs + 1)) : (last?.dispersion ?? NOISE.unknown * whole);
  const value = Math.max(plain, NOISE.least * Math.min(whole, spread || whole));
  if (likelihood.isDiscrete) return { centre, dispersion: value, ratios, signal: usual };
  const faintest = family.kind === 'normal' ? GLANCE.faint * value : Math.min(spread + value, usual);
  // Successive rewards may go together, and those of different visitors differ. So their pairs only suggest the noise.
  const isMixed = terms.some(({ factor }) => factor.some(({ field }) => field !== TIME));
  const [least, step] = [value * (isMixed || moves < NOISE.few ? NOISE.least : 1), moves < NOISE.few ? 2.5 : 1.4];
  const doubt = isMixed ? 2 : Math.sqrt(2 / (moves + 1 / 4) + GLANCE.doubt ** 2);
  const dispersion = clamp(last?.dispersion ?? value, isMixed ? least : value, value * Math.exp(3 * GLANCE.doubt));
  const noise = { name: 'dispersion', value, spread: doubt, step, least } as const;
  return { centre, dispersion, ratios, noise, signal: GLANCE.bold * Math.max(spread - value, faintest) };
}
