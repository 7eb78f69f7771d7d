import { execSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { ROOT, folderWith } from '../helpers.js';
import { snippets } from '../snippets.js';

const cwd = folderWith({ 'package.json': '{ "type": "module" }' });
// npm's settings for this run must not reach the new project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const shell = (line, folder = cwd) => execSync(line, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });

beforeAll(() => {
  const tarball = shell(`npm pack --silent --pack-destination ${cwd}`, ROOT).trim().split('\n').at(-1);
  shell(`npm install --no-audit --no-fund --prefer-offline ./${tarball}`);
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  cpSync(join(ROOT, 'examples/my-agent.ts'), join(cwd, 'my-agent.ts'));
});

it('has four entry points with their types, and one copy of core', () => {
  writeFileSync(
    join(cwd, 'use.ts'),
    `
    import { meanInterval } from 'driftgym';
    import { InputError, type Agent } from 'driftgym/core';
    import { makeEnv } from 'driftgym/envs';
    import { gpUcbCpd } from 'driftgym/agents';
    const agent: Agent = gpUcbCpd({ threshold: 3 });
    try {
      // @ts-expect-error: the horizon is a number
      makeEnv('paper-v0', { horizon: 'long' });
    } catch (error) {
      console.log(agent.name, meanInterval([1, 3]).mean, error instanceof InputError);
    }`,
  );
  shell(`node ${join(ROOT, 'node_modules/typescript/bin/tsc')} --strict --module nodenext --target es2023 use.ts`);
  expect(shell('node use.js')).toBe('gp-ucb-cpd 2 true\n');
});

it('says what a queue needs', () => {
  expect(() => shell('npx driftgym worker --queue redis://127.0.0.1:1')).toThrow('npm install bullmq');
});

// The queue's commands are run in queue.test.ts.
const commands = snippets('sh')
  .flatMap(({ code }) => code.split('\n'))
  .filter((line) => line.startsWith('npx ') && !line.includes('--queue'));

it.each([...new Set(commands)])('runs as the docs write it: %s', (line) => {
  expect(shell(line)).not.toBe('');
});

it('has left the reports that the docs promise', () => {
  expect(readFileSync(join(cwd, 'driftgym-results/paper/report.html'), 'utf8')).toContain('Exponent');
  expect(existsSync(join(cwd, 'driftgym-results/compare/report.html'))).toBe(true);
});
