// Logs of decisions whose truth is known.
import { createRandom } from 'driftgym/core';

export const ARMS = ['a', 'b', 'c'];

/** Rates from 10% to 20%, under a moving level. Halfway, the best arm and the worst swap. */
export const movingRates = (share) =>
  (share < 0.5 ? [0.03, 0, -0.03] : [-0.03, 0, 0.03]).map((own) => 0.15 + own + 0.02 * Math.sin(20 * share));

/** Favours the arm with the best recent mean. */
export const greedy = (floor) => (means) =>
  means.map((mean, arm) => (arm === means.indexOf(Math.max(...means)) ? 1 - 2 * floor : floor));

/** Each is a logger, and the rates at a share of the log. */
export const LOGS = {
  'An adaptive logger with a floor of 0.1': { chancesOf: greedy(0.1), ratesAt: movingRates },
  'The same with a floor of 0.005': { chancesOf: greedy(0.005), ratesAt: movingRates },
  'An arm is dropped just before it becomes the best': {
    chancesOf: (_, share) => (share < 0.7 ? [0.4, 0.3, 0.3] : [0.5, 0.5, 0]),
    ratesAt: (share) => [0.15, 0.12, share < 0.7 ? 0.1 : 0.6],
  },
  'A poor arm is favoured while all rates are high': {
    chancesOf: (_, share) => (share < 0.3 ? [0.8, 0.1, 0.1] : [0.1, 0.45, 0.45]),
    ratesAt: (share) => [0, 0.04, 0.08].map((own) => own + (share < 0.3 ? 0.5 : 0.05)),
  },
};

/** The columns that the estimator takes, and each policy's true mean. */
export function simulateDecisions({ chancesOf, ratesAt }, seed, rows = 12_000) {
  const random = createRandom(seed, 'decisions');
  const [chosen, probabilities, rewards] = [new Int32Array(rows), new Float64Array(rows), new Float64Array(rows)];
  const [means, fixed] = [ARMS.map(() => 0.15), ARMS.map(() => 0)];
  let logged = 0;
  for (let row = 0; row < rows; row++) {
    const [chances, rates, luck] = [chancesOf(means, row / rows), ratesAt(row / rows), random()];
    const arm = luck < chances[0] ? 0 : luck < 1 - chances[2] ? 1 : 2;
    [chosen[row], probabilities[row], rewards[row]] = [arm, chances[arm], Number(random() < rates[arm])];
    means[arm] += (rewards[row] - means[arm]) / 100;
    rates.forEach((rate, one) => ((fixed[one] += rate / rows), (logged += (chances[one] * rate) / rows)));
  }
  const [choices, lines] = [ARMS.map((name) => ({ name, values: [name] })), chosen.map((_, row) => row + 2)];
  return {
    decisions: { path: 'log', choices, chosen, probabilities, rewards, lines, fields: [], notes: [] },
    truth: [logged, (fixed[0] + fixed[1] + fixed[2]) / 3, ...fixed],
  };
}

export const timeOf = (row) => Date.UTC(2025, 0, 6) + 60_000 * row;

export function asCsv({ chosen, probabilities, rewards }) {
  const lineOf = (arm, row) =>
    `${new Date(timeOf(row)).toISOString()},${ARMS[arm]},${probabilities[row]},${rewards[row]}\n`;
  return `time,action,probability,reward\n${Array.from(chosen, lineOf).join('')}`;
}

const twoArms = (chosen, rewards, units) => ({
  path: 'log',
  choices: ['a', 'b'].map((name) => ({ name, values: [name] })),
  chosen,
  probabilities: new Float64Array(chosen.length).fill(0.5),
  rewards,
  lines: chosen.map((_, row) => row + 2),
  units,
  fields: [],
  notes: [],
});

/** Two arms around a rate, whose gap is so many standard errors. */
export function evenSplit(seed, rate, errors, rows = 20_000) {
  const [random, gap] = [createRandom(seed, 'split'), 2 * errors * Math.sqrt((rate * (1 - rate)) / rows)];
  const chosen = Int32Array.from({ length: rows }, () => random.integer(2));
  return twoArms(
    chosen,
    Float64Array.from(chosen, (arm) => Number(random() < rate + gap * (arm - 0.5))),
  );
}

/** Visitors who each have a rate of their own, and keep the arm that they first got. Arm b multiplies it by `lift`. */
export function returningVisitors(seed, lift = 1, visitors = 200, rows = 10_000) {
  const random = createRandom(seed, 'visitors');
  const own = Array.from({ length: visitors }, () => ({ arm: random.integer(2), rate: 0.5 * random() ** 3 }));
  const units = Int32Array.from({ length: rows }, () => random.integer(visitors));
  const rewardOf = ({ arm, rate }) => Number(random() < rate * lift ** arm);
  return twoArms(
    units.map((unit) => own[unit].arm),
    Float64Array.from(units, (unit) => rewardOf(own[unit])),
    units,
  );
}
