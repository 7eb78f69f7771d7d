import { createRandom } from '#core';

/** Plays a tuner against a rule, which gives undefined for a failure. Returns the settings asked for. */
export function serve(tuner, steps, valueOf, seed = 1) {
  const random = createRandom(seed, 'service');
  return Array.from({ length: steps }, (_, t) => {
    const { id, settings } = tuner.ask();
    const value = valueOf(settings, random, t);
    if (value === undefined) tuner.fail(id);
    else tuner.tell(id, value);
    return settings;
  });
}

export const shareOf = (list, holds) => list.filter(holds).length / list.length;

export const MIXED = {
  price: { min: 5, max: 50, step: 0.5 },
  rate: { min: 1e-5, max: 1, log: true },
  batch: { values: [64, 8, 32, 16] },
  codec: { values: ['zstd', 'lz4'] },
};
export const allowed = ({ batch, codec }) => codec === 'lz4' || batch < 64;
export const mixedCost = ({ price, rate, batch, codec }, random) =>
  1 +
  ((price - 20) / 20) ** 2 +
  (Math.log10(rate) + 3) ** 2 / 4 +
  8 / batch +
  (codec === 'lz4' ? 0.6 : 0) +
  0.05 * random.normal();

export const TABLE = {
  threads: { min: 1, max: 8, step: 1 },
  tile: { values: [1, 2, 4, 8, 16, 32] },
  layout: { values: ['rows', 'columns', 'blocks'] },
  cached: { values: [true, false] },
};
/** A run time whose least is 1, at a tile that depends on the machine. */
export const runTime = ({ threads, tile, layout, cached }, bestTile = 8) =>
  Math.exp(
    0.3 * Math.abs(threads - 6) +
      0.5 * Math.abs(Math.log2(tile / bestTile)) +
      (layout === 'columns' ? 0 : 0.8) +
      (cached ? 0 : 0.5),
  );
