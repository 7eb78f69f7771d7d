import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../', import.meta.url));
export const BIN = join(ROOT, 'packages/cli/dist/bin.js');

const folders = [];
const children = [];
afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder outside the checkout, with some files in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'driftgym-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function driftgym(cwd, line) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...line.split(' ')], {
    cwd,
    encoding: 'utf8',
    timeout: 100_000,
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** Starts a program that is ended with the test file at the latest. */
export function start(cwd, program, args) {
  const child = spawn(program, args, { cwd });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  return { child, output, ended: new Promise((resolve) => child.on('close', resolve)) };
}

export const startDriftgym = (cwd, line) => start(cwd, process.execPath, [BIN, ...line.split(' ')]);

/** The source of an agent's module. */
export const agentFile = (body = '', name = 'mine') => `
import { createRandom, type Agent } from 'driftgym/core';
export default (): Agent => {
  let space, random, t = 0;
  return {
    name: ${JSON.stringify(name)},
    reset(context) { space = context.space; random = createRandom(context.seed); t = 0; },
    act() { t++; ${body}; return space.sample(random); },
    observe() {},
  };
};`;

/** Some numbers by name, to be matched but for rounding. */
export const butForRounding = (numbers) =>
  numbers && Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, expect.closeTo(value, 12)]));
