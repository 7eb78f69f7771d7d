// The coverage and the width of evaluate's intervals, its cost, and that of logging.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openTuner } from 'driftgym/store';
import { evaluate } from '../packages/evaluate/dist/estimates/evaluation.js';
import { BIN, MACHINE, median, node, publish, round, table } from './measure.js';
import { ARMS, LOGS, asCsv, evenSplit, returningVisitors, simulateDecisions, timeOf } from './simulated-decisions.js';

const [RUNS, ROUNDS] = [400, 9];
const covers = ({ low, high }, truth) => low <= truth && truth <= high;
const percent = (count) => `${((100 * count) / RUNS).toFixed(1)}%`;

const coverage = Object.entries(LOGS).map(([name, log]) => {
  let [held, widest] = [0, 0];
  for (let seed = 1000; seed < 1000 + RUNS; seed++) {
    const { decisions, truth } = simulateDecisions(log, seed);
    const { policies } = evaluate(decisions, { goal: 'maximize' }).result;
    held += Number(policies.every((one, i) => covers(one, truth[i]) && covers(one.difference, truth[i] - truth[0])));
    widest = Math.max(widest, ...policies.map(({ low, high }) => high - low));
  }
  return [name, percent(held), widest.toFixed(3)];
});
const shareFound = (logOf) =>
  percent(
    Array.from({ length: RUNS }, (_, run) => evaluate(logOf(1000 + run), { goal: 'maximize' }).result.best).filter(
      Boolean,
    ).length,
  );
await publish(
  'evaluate.md',
  'power',
  table(
    ['Two arms', 'One is called the best'],
    [
      ...[0.02, 0.1, 0.5].map((rate) => [
        `20,000 rows at a rate of ${100 * rate}%, and a gap of 4.5 standard errors`,
        shareFound((seed) => evenSplit(seed, rate, 4.5)),
      ]),
      ['No gap, among 200 visitors with 50 rows each', shareFound(returningVisitors)],
    ],
  ),
);
await publish('evaluate.md', 'coverage', table(['Log', 'All intervals held', 'The widest in any run'], coverage));

const folder = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
function asOwnLog({ chosen, probabilities, rewards }) {
  const header = {
    format: 'driftgym-decisions',
    formatVersion: 1,
    tuner: 'abcdef',
    goal: 'maximize',
    settings: { arm: { values: ARMS } },
    context: {},
    after: 0,
  };
  const lineOf = (arm, row) => {
    const ask = {
      id: `abcdef-12345-${row + 1}`,
      settings: { arm: ARMS[arm] },
      probability: probabilities[row],
      reason: 'tuned',
    };
    return `${JSON.stringify({ serial: 1000 * timeOf(row), time: timeOf(row), ...ask, context: {}, value: rewards[row], delay: 0 })}\n`;
  };
  return `${JSON.stringify(header)}\n${Array.from(chosen, lineOf).join('')}`;
}
const costs = Object.entries({ CSV: asCsv, "A tuner's log": asOwnLog }).map(([name, write]) => {
  const [small, large] = [1e5, 1e6].map((rows) => {
    writeFileSync(join(folder, 'log'), write(simulateDecisions(Object.values(LOGS)[0], 0, rows).decisions));
    return node([BIN, 'evaluate', 'log'], folder);
  });
  return [name, ...[small.seconds, large.seconds, large.seconds / small.seconds, large.megabytes].map(round)];
});

/** The microseconds of a tell, without a log and with one, in turns. */
async function tells(callers) {
  const open = (name, log) =>
    openTuner({ store: join(folder, name), log, settings: { arm: { values: ARMS } }, goal: 'maximize', seed: 1 });
  const tuners = [await open(`plain-${callers}`), await open(`logged-${callers}`, join(folder, `${callers}.jsonl`))];
  const rounds = [];
  for (let turn = 0; turn < ROUNDS; turn++) {
    const times = [0, 0];
    for (let told = 0; told < 2048; told += callers)
      for (const [side, tuner] of tuners.entries()) {
        const asks = await Promise.all(Array.from({ length: callers }, () => tuner.ask()));
        const start = performance.now();
        await Promise.all(asks.map(({ id }, i) => tuner.tell(id, Number((told + i) % 7 === 0))));
        times[side] += (1000 * (performance.now() - start)) / 2048;
      }
    rounds.push([...times, times[1] / times[0]]);
  }
  await Promise.all(tuners.map((tuner) => tuner.close()));
  return [String(callers), ...[0, 1, 2].map((i) => round(median(rounds.map((one) => one[i]))))];
}
const logging = [await tells(1), await tells(64)];
rmSync(folder, { recursive: true });
await publish(
  'evaluate.md',
  'cost',
  [
    table(['`evaluate` on', 'Seconds for 100,000 rows', 'For a million', 'Ratio', 'Peak MB'], costs),
    table(['Callers of a stored `tell`', 'µs', 'With a log', 'Ratio'], logging),
    `On ${MACHINE}.`,
  ].join('\n\n'),
);
