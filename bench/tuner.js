// What a tuner costs: a step against auto's, a stored step against a bare flush, and opening a long-lived store.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openTuner } from 'driftgym';
import { auto } from 'driftgym/agents';
import { createRandom, independentArms } from 'driftgym/core';
import { createTuner } from 'driftgym/tuner';
import { MACHINE, median, publish, round, seconds, table } from './measure.js';

const ROUNDS = 9;
const RATES = [0.05, 0.08, 0.12, 0.07];
const OPTIONS = { settings: { arm: { values: [0, 1, 2, 3], ordered: false } }, goal: 'maximize' };
const folder = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
const clicks = (seed) => {
  const random = createRandom(seed);
  return (arm) => Number(random() < RATES[arm]);
};

async function microseconds(count, work) {
  const start = performance.now();
  await work(count);
  return (1000 * (performance.now() - start)) / count;
}

function inMemory(seed, steps = 30_000) {
  const [agent, tuner] = [auto(), createTuner({ ...OPTIONS, seed })];
  agent.reset({ space: independentArms(RATES.length), seed });
  const [forAgent, forTuner] = [clicks(seed), clicks(seed)];
  const own = seconds(() => {
    for (let t = 0; t < steps; t++) {
      const action = agent.act();
      agent.observe(action, forAgent(action[0]));
    }
  });
  const named = seconds(() => {
    for (let t = 0; t < steps; t++) {
      const { id, settings } = tuner.ask();
      tuner.tell(id, forTuner(settings.arm));
    }
  });
  return [(1e6 * named) / steps, (1e6 * own) / steps];
}

async function serve(tuner, click, steps, callers) {
  let left = steps;
  async function caller() {
    while (left-- > 0) {
      const { id, settings } = await tuner.ask();
      await tuner.tell(id, click(settings.arm));
    }
  }
  await Promise.all(Array.from({ length: callers }, caller));
}

async function inFile(seed, callers) {
  const file = await open(join(folder, `bare-${seed}-${callers}`), 'a');
  const bare = await microseconds(2000, async (count) => {
    for (let i = 0; i < count; i++) {
      await file.write(`${'x'.repeat(99)}\n`);
      await file.datasync();
    }
  });
  await file.close();
  const tuner = await openTuner({ ...OPTIONS, seed, store: join(folder, `steps-${seed}-${callers}`) });
  const stored = await microseconds(callers > 1 ? 20_000 : 2000, (count) => serve(tuner, clicks(seed), count, callers));
  await tuner.close();
  return [stored, bare];
}

async function storeOf(values) {
  const store = join(folder, `values-${values}`);
  const tuner = await openTuner({ ...OPTIONS, seed: 0, store });
  await serve(tuner, clicks(0), values, 100);
  await tuner.close();
  return store;
}

const opening = (store) => microseconds(1, async () => (await openTuner({ store })).close());
const [large, small] = [await storeOf(1e6), await storeOf(1e4)];
const CASES = [
  ['`ask` and `tell` in memory', 'a step of `auto`', inMemory],
  ['`ask` and `tell` with a file', 'an append and a flush', (seed) => inFile(seed, 1)],
  ['The same, 64 callers at once', 'an append and a flush', (seed) => inFile(seed, 64)],
  ['Opening a million values', 'opening 10,000', async () => [await opening(large), await opening(small)]],
];
const rows = [];
for (const [name, against, measure] of CASES) {
  const pairs = [];
  for (let seed = 0; seed < ROUNDS; seed++) pairs.push(await measure(seed));
  const [own, other, ratio] = [([a]) => a, ([, b]) => b, ([a, b]) => a / b].map((of) => round(median(pairs.map(of))));
  rows.push([name, own, against, other, ratio]);
}
const sizes = [small, large].map((store) => round(statSync(store).size / 1000));
rmSync(folder, { recursive: true });
await publish(
  'tuner.md',
  'cost',
  `${table(['What', 'µs', 'Against', 'µs', 'Ratio'], rows)}\n\nMedians of ${ROUNDS} rounds on ${MACHINE}. The journal had ${sizes[0]} kB after 10,000 values, and ${sizes[1]} kB after a million.`,
);
