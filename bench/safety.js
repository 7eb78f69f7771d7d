// The tuner's promises on simulated traffic: the gain's interval, the bound on the loss, and a guard.
import { createRandom } from 'driftgym/core';
import { createTuner } from 'driftgym/tuner';
import { publish, round, table } from './measure.js';
import { runWithGain } from './simulated-gains.js';

const FIRST_SEED = 1000;
const tunerFor = (arms, seed, options) =>
  createTuner({
    settings: { arm: { values: [...Array(arms).keys()], ordered: false } },
    goal: 'maximize',
    seed,
    ...options,
  });
const runs = (count, play) =>
  Array.from({ length: count }, (_, i) => play(FIRST_SEED + i, createRandom(FIRST_SEED + i, 'world')));
const meanOf = (values) => values.reduce((a, b) => a + b) / values.length;
const percent = (values) => `${(100 * meanOf(values.map(Number))).toFixed(1)}%`;
const levelAt = (t) => 1 + 0.5 * Math.sin(t / 300);

function varianceOfMean(values) {
  const mean = meanOf(values);
  return meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
}

function gain(seed, random) {
  const [rates, tuner] = [[0.08, 0.1, 0.13], tunerFor(3, seed, { baseline: { settings: { arm: 0 } } })];
  const values = { tuned: [], baseline: [] };
  let [truth, misses] = [0, false];
  for (let t = 1; t <= 10_000; t++) {
    const { id, settings, reason } = tuner.ask();
    const value = Number(random() < rates[settings.arm] * levelAt(t));
    tuner.tell(id, value);
    values[reason].push(value);
    if (reason === 'tuned') truth += ((rates[settings.arm] - rates[0]) * levelAt(t) - truth) / values.tuned.length;
    if (t % 100 === 0) misses ||= truth < tuner.gain().low || truth > tuner.gain().high;
  }
  const welch = 2 * 1.96 * Math.sqrt(varianceOfMean(values.tuned) + varianceOfMean(values.baseline));
  return { misses, width: (tuner.gain().high - tuner.gain().low) / welch };
}

const bounded = (usual, steps) => (seed, random) => {
  const tuner = tunerFor(12, seed, { baseline: { settings: { arm: usual }, maxLoss: 0.02 } });
  const rateAt = (arm) => 0.3 * 0.85 ** arm;
  let [served, usually, worst] = [0, 0, 0];
  for (let t = 0; t < steps; t++) {
    const { id, settings } = tuner.ask();
    [served, usually] = [served + rateAt(settings.arm) * levelAt(t), usually + rateAt(usual) * levelAt(t)];
    worst = Math.max(worst, 1 - served / usually);
    tuner.tell(id, Number(random() < rateAt(settings.arm) * levelAt(t)));
  }
  return { holds: worst <= 0.02, finds: tuner.best().settings.arm === 0 };
};

function guarded(seed, random) {
  const [sales, errors] = [
    [0.1, 0.12, 0.16, 0.08],
    [0.002, 0.004, 0.03, 0.001],
  ];
  const tuner = tunerFor(4, seed, { guards: { errors: { max: 0.01 } } });
  const served = Array.from({ length: 20_000 }, () => {
    const { id, settings } = tuner.ask();
    tuner.tell(id, Number(random() < sales[settings.arm]), { metrics: { errors: random() < errors[settings.arm] } });
    return errors[settings.arm];
  });
  return meanOf(served.slice(5000));
}

const gains = runs(400, gain);
const widths = gains.map(({ width }) => width);
const errors = runs(40, guarded);
await publish(
  'tuner.md',
  'safety',
  table(
    ['World', 'Runs', 'Result'],
    [
      [
        'Clicks on three arms under a moving level, and a look after every 100 of 10,000 asks',
        400,
        `\`gain()\` ever missed in ${percent(gains.map(({ misses }) => misses))}. Its last width was ${round(meanOf(widths))} times Welch's, and at most ${round(Math.max(...widths))}.`,
      ],
      [
        "Clicks, sales or times, with a jump at each of two changes of the share, up to 10% of one arm's values lost, and about three huge ones; 8,000 asks",
        400,
        `\`gain()\` ever missed in ${percent(runs(400, (seed) => runWithGain(createTuner, seed, true).misses))}.`,
      ],
      [
        'The baseline is the best of twelve, with `maxLoss` 0.02; 10,000 asks',
        100,
        `The bound held at every step in ${percent(runs(100, bounded(0, 10_000)).map(({ holds }) => holds))}.`,
      ],
      [
        'It is the fifth best; 30,000 asks',
        40,
        `\`best()\` was the best in ${percent(runs(40, bounded(4, 30_000)).map(({ finds }) => finds))}.`,
      ],
      [
        'The best seller breaks 3% of requests, against a guard of 1%; 20,000 asks',
        40,
        `After the first quarter ${percent(errors)} broke, and in the worst run ${percent([Math.max(...errors)])}.`,
      ],
    ],
  ),
);
