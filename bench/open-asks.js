// What open asks cost: a call with a million of them against one with a thousand, and the memory that they take.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import { createRandom } from 'driftgym/core';
import { openTuner } from 'driftgym/store';
import { createTuner } from 'driftgym/tuner';
import { MACHINE, node, pathOf, publish, round, table } from './measure.js';

const [RATES, CALLERS] = [[0.05, 0.08, 0.12, 0.07], 64];
const [kind, open] = [process.argv[2], Number(process.argv[3])];

/** One visitor a millisecond, each with a unit. Sales are told, and the other asks stay open for the whole window. */
async function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));
  const options = {
    settings: { arm: { values: [0, 1, 2, 3], ordered: false } },
    goal: 'maximize',
    seed: 1,
    wait: { ms: 1.14 * open, value: 0 },
  };
  const tuner =
    kind === 'file' ? await openTuner({ ...options, store: join(folder, 'journal') }) : createTuner(options);
  const random = createRandom(1);
  let [time, longest] = [0, 0];
  async function caller(end) {
    while (time < end) {
      // A service gets its requests from the event loop.
      if (kind === 'file' || time % CALLERS === 0) await setImmediate();
      const start = performance.now();
      const { id, settings } = await tuner.ask({ time, unit: `visitor-${time++}` });
      longest = Math.max(longest, performance.now() - start);
      if (random() < RATES[settings.arm]) await tuner.tell(id, 1, { time });
    }
  }
  const serve = (asks, end = time + asks) =>
    Promise.all(Array.from({ length: kind === 'file' ? CALLERS : 1 }, () => caller(end)));
  const pauses = monitorEventLoopDelay({ resolution: 1 });
  pauses.enable();
  await serve(options.wait.ms + 50_000);
  // Long enough to hold a checkpoint.
  const [start, asks] = [performance.now(), 400_000];
  await serve(asks);
  const microseconds = (1000 * (performance.now() - start)) / asks;
  pauses.disable();
  console.log(
    JSON.stringify({
      microseconds,
      pause: pauses.max / 1e6,
      longest,
      open: (await tuner.status()).open,
    }),
  );
  await tuner.close?.();
  rmSync(folder, { recursive: true });
}

if (open > 0) await measure();
else {
  const rows = ['memory', 'file'].map((where) => {
    const [few, many] = [1e3, 1e6].map((count) => {
      const { stdout, megabytes } = node([pathOf('bench/open-asks.js'), where, String(count)]);
      return { ...JSON.parse(stdout), megabytes };
    });
    return [
      where === 'file' ? `A file, ${CALLERS} callers` : 'In memory',
      many.open,
      ...[
        few.microseconds,
        many.microseconds,
        many.microseconds / few.microseconds,
        many.pause,
        many.longest,
        many.megabytes,
      ].map(round),
    ];
  });
  const head = [
    'A visit',
    'Open',
    'µs with 1,000',
    'µs with those',
    'Ratio',
    'Longest pause, ms',
    'Longest ask, ms',
    'Peak MB of the process',
  ];
  await publish('tuner.md', 'open-asks', `${table(head, rows)}\n\nOn ${MACHINE}.`);
}
