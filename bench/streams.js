// The tuner on real classification streams, played as bandits: node bench/streams.js FILE...
// A FILE is a table of numbers whose last column is the class. The reward is 1 if the class was chosen.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { MACHINE, publish, round, table } from './measure.js';

/** The share of wrong choices, and the microseconds of a mean step and of the slowest. */
export function playStream(createTuner, path, seed) {
  const rows = parse(readFileSync(path), { from_line: 2, cast: true });
  const names = rows[0].slice(0, -1).map((_, i) => `x${i}`);
  const settings = { label: { values: [...new Set(rows.map((row) => String(row.at(-1))))], ordered: false } };
  const context = Object.fromEntries(names.map((name) => [name, 'number']));
  const tuner = createTuner({ settings, context, goal: 'maximize', seed });
  let [wrong, total, slowest] = [0, 0, 0];
  for (const row of rows) {
    const visit = { context: Object.fromEntries(names.map((name, i) => [name, row[i]])) };
    const start = performance.now();
    const ask = tuner.ask(visit);
    const isRight = ask.settings.label === String(row.at(-1));
    tuner.tell(ask.id, Number(isRight));
    const time = 1000 * (performance.now() - start);
    [wrong, total, slowest] = [wrong + Number(!isRight), total + time, Math.max(slowest, time)];
  }
  return { fields: names.length, wrong: wrong / rows.length, mean: total / rows.length, slowest };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { createTuner } = await import('driftgym/tuner');
  const paths = process.argv.slice(2).filter((argument) => argument !== '--write');
  const rows = paths.map((path) => {
    const { fields, wrong, mean, slowest } = playStream(createTuner, path, 0);
    return [basename(path, '.csv'), fields, wrong.toFixed(3), round(mean), round(slowest / 1000)];
  });
  const head = ['Stream', 'Fields', 'Wrong choices', 'A step, µs', 'Slowest step, ms'];
  await publish('contexts.md', 'streams', `${table(head, rows)}\n\nOne run on ${MACHINE}.`);
}
