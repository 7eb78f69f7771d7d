// Tuners with a baseline on simulated traffic, clean or with mishaps, beside the true gain.
import { createRandom } from 'driftgym/core';

const DRAWS = {
  clicks: (mean, random) => Number(random() < mean),
  sales: (mean, random) => (random() < mean ? 20 + 40 * random() : 0) / 40,
  times: (mean, random) => mean * Math.exp(0.6 * random.normal() - 0.18),
};

/**
 * Looks at `gain()` after every 100 asks. With `mishaps`, the level jumps when the holdout's share changes, one arm loses
 * some of its worse or better values, and a few values are huge.
 */
export function runWithGain(createTuner, seed, mishaps, asks = 8000) {
  const random = createRandom(seed, 'world');
  const draw = Object.values(DRAWS)[seed % 3];
  const means = [0.2, 0.2 * (0.7 + 0.6 * random()), 0.2 * (0.8 + 0.6 * random())];
  const shares = Array.from({ length: 3 }, () => [0.5, 0.2, 0.05][random.integer(3)]);
  const baselineAt = (third) => ({ settings: { arm: 0 }, share: shares[third] });
  const settings = { arm: { values: [0, 1, 2], ordered: false } };
  const tuner = createTuner({ settings, goal: 'maximize', seed, baseline: baselineAt(0) });
  const loss = { arm: random.integer(3), rate: mishaps ? 0.1 * random() ** 2 : 0, ofGood: random() < 0.5 };
  let [step, truth, tuned, misses] = [1, 0, 0, false];
  for (let t = 1; t <= asks; t++) {
    if (mishaps && t % Math.ceil(asks / 3) === 0) {
      tuner.update({ baseline: baselineAt(t / Math.ceil(asks / 3)) });
      step = 2 ** (2 * random() - 1);
    }
    const level = step * (1 + 0.5 * Math.sin(t / 300));
    const { id, settings, reason } = tuner.ask();
    const { arm } = settings;
    const value = draw(level * means[arm], random);
    if (reason === 'tuned') truth += (level * (means[arm] - means[0]) - truth) / ++tuned;
    const isLost = arm === loss.arm && value > means[arm] === loss.ofGood && random() < loss.rate;
    if (!isLost) tuner.tell(id, mishaps && random() < 3 / asks ? 10 ** (2 + 3 * random()) : value);
    if (t % 100 > 0) continue;
    const { low, high } = tuner.gain();
    misses ||= truth < low || truth > high;
  }
  return { misses, width: tuner.gain().high - tuner.gain().low };
}
