// What the benchmarks share.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { makeAgent } from 'driftgym/agents';
import { cumulativeRegret, runEpisode } from 'driftgym/core';

export const pathOf = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
export const BIN = pathOf('packages/cli/dist/bin.js');
export const MACHINE = `${cpus().length} cores of ${cpus()[0].model.trim()}, Node ${process.versions.node}`;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const round = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

export function seconds(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export function regretOf(env, agent, seed) {
  let [regret, failure] = [0, undefined];
  runEpisode({ env, agent, seed })
    .pipe(cumulativeRegret())
    .subscribe({ next: (value) => (regret = value), error: (error) => (failure = error) });
  if (failure) throw failure;
  return regret;
}

/** A new environment and agent for each episode, so that their set-up counts. */
export function microsecondsPerStep(createEnv, agent, runs) {
  const total = seconds(() => {
    for (let seed = 0; seed < runs; seed++) regretOf(createEnv(), makeAgent(agent), seed);
  });
  return (1e6 * total) / runs / createEnv().horizon;
}

/** Runs Node in a process of its own, and measures its time and peak memory. */
export function node(args, cwd) {
  const report = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
  let result;
  const time = seconds(
    () =>
      (result = spawnSync(process.execPath, ['--import', report, ...args], { cwd, encoding: 'utf8', maxBuffer: 1e9 })),
  );
  if (result.status !== 0) throw new Error(result.stderr);
  return {
    seconds: time,
    megabytes: Number([...result.stderr.matchAll(/peak (\d+)/g)].at(-1)[1]) / 1024,
    stdout: result.stdout,
  };
}

export const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const ONLY = process.argv.find((argument) => argument.startsWith('--only='))?.slice('--only='.length);

/** With --only=TEXT, a benchmark may leave out the rows whose name lacks that text. */
export const isWanted = (row) => row.includes(ONLY ?? '');

/** An old section with the table rows of a new one in place of those with the same first cell. */
function withRowsOf(old, text) {
  const nameOf = (line) => line.split('|')[1]?.trim();
  const rows = text.split('\n').filter((line) => nameOf(line) && isWanted(nameOf(line)));
  return old.replace(/^\|.*/gm, (line) => rows.find((row) => nameOf(row) === nameOf(line)) ?? line);
}

/** Prints a section. With --write, it also replaces the part of a docs page between two comments of its name. */
export async function publish(page, name, text) {
  console.log(`${text}\n`);
  if (!process.argv.includes('--write')) return;
  const path = pathOf(`docs/${page}`);
  const marker = `<!-- ${name} -->`;
  const [before, old, after] = readFileSync(path, 'utf8').split(marker);
  // Loaded late, so that it does not count in the memory that a benchmark measures.
  const prettier = await import('prettier');
  const options = { ...(await prettier.resolveConfig(path)), filepath: path };
  const section = ONLY ? withRowsOf(old, text) : text;
  writeFileSync(path, await prettier.format(`${before}${marker}\n\n${section}\n\n${marker}${after}`, options));
}
