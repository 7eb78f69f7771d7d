// How the time and the memory of reading and testing a file grow with its rows.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRandom } from 'driftgym/core';
import { MACHINE, publish, round, table } from './measure.js';

const SIZES = [100, 20_000, 200_000, 2_000_000];
const folder = mkdtempSync(join(tmpdir(), 'driftgym-bench-'));

function fileOf(rows) {
  const random = createRandom(rows);
  const lines = Array.from({ length: rows }, (_, row) => {
    const x = 20 * random();
    const y = Math.sin(x / 4) + Number(row > rows / 3) + random.normal();
    return `${new Date(1.7e12 + 60_000 * row).toISOString()},${x.toFixed(2)},${y.toFixed(3)},${random().toFixed(3)}`;
  });
  const path = join(folder, `${rows}.csv`);
  writeFileSync(path, `time,x,y,z\n${lines.join('\n')}\n`);
  return path;
}

function measure(call, path) {
  const program = `import * as driftgym from 'driftgym';
    const [path, start] = [process.argv[1], performance.now()];
    await driftgym.${call};
    console.log(JSON.stringify([(performance.now() - start) / 1000, process.resourceUsage().maxRSS / 1000]));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program, path], { encoding: 'utf8' }));
}

const paths = SIZES.map(fileOf);
const rows = Object.entries({
  'A table of rewards': 'readRewards(path)',
  'A series': "detectInFile(path, { y: 'y' })",
  'A relation': "detectInFile(path, { y: 'y', x: ['x'] })",
}).map(([name, call]) => {
  const [[, base], ...costs] = paths.map((path) => measure(call, path));
  const growth = (of) =>
    costs
      .slice(1)
      .map((cost, i) => round(of(cost) / of(costs[i])))
      .join(', ');
  const [seconds, megabytes] = [([time]) => time, ([, peak]) => peak - base];
  return [name, round(seconds(costs[2])), round(megabytes(costs[2])), growth(seconds), growth(megabytes)];
});
rmSync(folder, { recursive: true });
await publish(
  'detect.md',
  'size',
  `${table(['2,000,000 rows', 'Seconds', 'MB', 'Time, for each tenfold from 20,000', 'Memory, likewise'], rows)}\n\nOn ${MACHINE}.`,
);
