import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createRandom } from '#core';
import { createTuner } from 'driftgym/tuner';

const KINDS = {
  runs: (t) => Math.floor(t / 50) % 3,
  constant: () => 1,
  clicks: (t, x, random) => Number(random() < 0.1),
  sales: (t, x, random) => (random() < 0.05 ? Math.exp(2 * random.normal()) : 0),
  exact: (t, x) => x,
  cauchy: (t, x, random) => random.normal() / random.normal(),
  clipped: (t, x, random) => Math.min(1, Math.max(0, x + random.normal())),
  explosive: (t, x) => Math.exp(t / 10) * (1 + x),
};

it('stays finite through any succession of kinds of value, units and pauses', { tags: 'slow' }, () => {
  const phase = fc.record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    scale: fc.constantFrom(1, -1, 1e-9, 1e9),
    offset: fc.constantFrom(0, 5, 1e6),
  });
  const setting = fc.constantFrom({ values: ['0', '0.5', '1'] }, { min: 0, max: 1 }, { min: 0, max: 1, step: 0.1 });
  const phases = fc.array(phase, { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(fc.nat(), setting, fc.constantFrom(1, 7, 50), phases, (seed, x, batch, succession) => {
      const [tuner, random] = [createTuner({ settings: { x }, goal: 'maximize', seed }), createRandom(seed)];
      let [t, time] = [0, 0];
      for (const { kind, scale, offset } of succession) {
        for (const end = t + 250; t < end;) {
          const asks = Array.from({ length: batch }, () =>
            tuner.ask({ time: (time += Math.exp(8 + 4 * random.normal())) }),
          );
          expect(asks.filter(({ probability }) => !(probability > 0 && probability <= 1))).toEqual([]);
          for (const { id, settings } of asks)
            tuner.tell(id, offset + scale * KINDS[kind](t++, Number(settings.x), random));
        }
        const { mean, low, high } = tuner.best();
        expect([Number.isFinite(mean), low <= mean, mean <= high]).toEqual([true, true, true]);
      }
    }),
    { seed: 1, numRuns: 60, endOnFailure: true },
  );
});
