import { execSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { ROOT, folderWith, start } from '../helpers.js';
import { EXAMPLES, OUTPUTS, PAGES, blocksOf, exampleRunBy, referenceExamples, sourceOf } from '../snippets.js';

const cwd = folderWith({ 'package.json': '{ "type": "module" }' });
// npm's settings for this run must not reach the new project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const shell = (line, folder = cwd) => execSync(line, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });

beforeAll(() => {
  const tarball = shell(`npm pack --silent --pack-destination ${cwd}`, ROOT).trim().split('\n').at(-1);
  shell(`npm install --no-audit --no-fund --prefer-offline ./${tarball}`);
});

/** Compiles and runs a program that uses every entry point. */
function expectUsable(folder, modules = 'nodenext') {
  writeFileSync(
    join(folder, 'use.ts'),
    `
    import { detectChanges as fromRoot, meanInterval } from 'driftgym';
    import { InputError, type Agent } from 'driftgym/core';
    import { makeEnv } from 'driftgym/envs';
    import { gpUcbCpd } from 'driftgym/agents';
    import { detectChanges, type ChangePoint } from 'driftgym/detect';
    import { createTuner } from 'driftgym/tuner';
    import { openTuner } from 'driftgym/store';
    import { serveTuners } from 'driftgym/server';
    void [openTuner, serveTuners];
    type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
    const tuner = createTuner({ settings: { x: { min: 0, max: 1 }, codec: { values: ['zstd', 'lz4'] } }, goal: 'minimize' });
    const { settings } = tuner.ask();
    const later = tuner.update({ settings: { codec: { values: ['lz4', 'brotli'] } } }).ask().settings;
    const typed: [Same<typeof settings.codec, 'zstd' | 'lz4'>, Same<typeof settings.x, number>, Same<typeof later.codec, 'lz4' | 'brotli'>] = [true, true, true];
    const agent: Agent = gpUcbCpd({ threshold: 3 });
    const changes: ChangePoint[] = detectChanges({ x: [1, 2], y: [1, 2] });
    try {
      // @ts-expect-error: the horizon is a number
      makeEnv('paper-v0', { horizon: 'long' });
    } catch (error) {
      console.log(agent.name, meanInterval([1, 3]).mean, error instanceof InputError, changes, fromRoot === detectChanges);
    }`,
  );
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  shell(`node ${tsc} --strict --module ${modules} --target es2023 use.ts`, folder);
  expect(shell('node use.js', folder)).toBe('gp-ucb-cpd 2 true [] true\n');
}

it('has every entry point with its types, and one copy of core', () => expectUsable(cwd));

it.each(['commonjs --moduleResolution node10 --ignoreDeprecations 6.0', 'node16', 'nodenext'])(
  'has them in a CommonJS project too, with --module %s',
  (modules) => {
    const folder = emptyProject();
    writeFileSync(join(folder, 'package.json'), '{}');
    expectUsable(folder, modules);
  },
);

it('gives no warning on the newest Node, and still sees an edit of a module that Node loads', () => {
  const folder = emptyProject();
  writeFileSync(
    join(folder, 'a.mjs'),
    "import { arm } from './arm.mjs'; export default () => ({ name: 'a', reset() {}, act: () => [arm], observe() {} });",
  );
  const line = 'node_modules/.bin/driftgym compare --env besson-1-v0:segments=1,horizon=10 --agent a.mjs --runs 1 2>&1';
  const [first, second] = [0, 2].map((arm) => {
    writeFileSync(join(folder, 'arm.mjs'), `export const arm = ${arm};`);
    return shell(`${process.env.DRIFTGYM_NEWEST_NODE ?? 'node'} ${line}`, folder);
  });
  expect(first + second).not.toMatch(/warning|Reusing/i);
  expect([first, second]).toEqual([6, 0].map((regret) => expect.stringMatching(`nothing +${regret} `)));
});

it('installs from a git URL too, where each way in of the README runs', async () => {
  const folder = folderWith({ 'package.json': '{ "type": "module" }' });
  shell(`npm install --no-audit --no-fund --prefer-offline git+${pathToFileURL(ROOT)}`, folder);
  expectUsable(folder);
  runPage('README.md', folder);
  await expectServes(folder);
});

it('says what a queue needs', () => {
  expect(() => shell('npx driftgym worker --queue redis://127.0.0.1:1')).toThrow('npm install bullmq');
});

/** A folder with nothing in it but the installed tarball. */
function emptyProject() {
  const folder = folderWith({ 'package.json': '{ "type": "module" }' });
  symlinkSync(join(cwd, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

const folders = {};

function runPage(page, folder) {
  for (const { language, code, name = `snippet.${language}` } of blocksOf(page)) {
    if (language !== 'sh') writeFileSync(join(folder, name), code);
    const example = EXAMPLES.find((one) => sourceOf(one) === code);
    if (language === 'ts') expect(shell(`npx jiti ${name}`, folder)).toMatch(OUTPUTS[example] ?? /^$/);
    // The queue's commands are run in queue.test.ts, and the server's below and in server.test.ts.
    const commands =
      language === 'sh'
        ? code.split('\n').filter((line) => line.startsWith('npx ') && !/--queue| serve /.test(line))
        : [];
    for (const line of commands) expect(shell(line, folder)).toMatch(OUTPUTS[exampleRunBy(line)] ?? /\S/);
  }
}

it.each(PAGES)('runs %s from top to bottom, in an empty folder', (page) =>
  runPage(page, (folders[page] = emptyProject())),
);

/** The README's server and its curl, on a free port. */
async function expectServes(folder) {
  const lines = blocksOf('README.md').flatMap(({ code }) => code.split('\n'));
  const [, , ...flags] = lines
    .find((line) => line.includes('driftgym serve'))
    .replace(/ *#.*/, '')
    .split(' ');
  const { child, output, ended } = start(folder, join(folder, 'node_modules/.bin/driftgym'), [...flags, '--port', '0']);
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain('\n');
  const curl = lines.find((line) => line.startsWith('curl ')).replace('http://127.0.0.1:8787', output.stdout.trim());
  expect(JSON.parse(shell(curl, folder))).toHaveProperty('settings.price');
  child.kill('SIGTERM');
  expect(await ended).toBe(0);
}

it("serves the README's tuner", () => expectServes(folders['README.md']));

it('finds the failure that the README quotes', () => {
  const folder = join(folders['README.md'], 'driftgym-results/probe');
  const [{ sentence }] = JSON.parse(readFileSync(join(folder, 'probe.json'), 'utf8')).failures;
  expect(readFileSync(join(ROOT, 'README.md'), 'utf8')).toContain(`> ${sentence}`);
  expect(existsSync(join(folder, 'failure-1.svg'))).toBe(true);
});

it('has left the reports that the docs promise', () => {
  const at = (page, path) => join(folders[page], path);
  expect(readFileSync(at('docs/method.md', 'driftgym-results/paper/report.html'), 'utf8')).toContain('Exponent');
  expect(existsSync(at('README.md', 'driftgym-results/compare/report.html'))).toBe(true);
  for (const path of ['episode/episode.html', 'scaling/scaling-1-horizon.svg'])
    expect(existsSync(at('docs/study.md', path))).toBe(true);
  const { results, tuning } = JSON.parse(readFileSync(at('docs/study.md', 'study/results.json'), 'utf8'));
  expect([results.length, tuning.length, tuning[0].seeds[0]]).toEqual([6, 6, 1_000_000]);
  expect(readFileSync(at('docs/study.md', 'study/summary.tex'), 'utf8')).toMatch(/^Ours & prior & /m);
});

it('has an example for each entry point', () => {
  const imported = referenceExamples().flatMap(
    ({ code, name }) => new RegExp(`{[^}]*\\b${name}\\b[^}]*} from '(.*)'`).exec(code)[1],
  );
  expect([...new Set(imported)].sort()).toEqual(
    ['', '/agents', '/core', '/detect', '/envs', '/server', '/store', '/tuner'].map((entry) => `driftgym${entry}`),
  );
});

it.each(referenceExamples())("prints what the reference's example of $name says", ({ code, prints }) => {
  const folder = emptyProject();
  writeFileSync(join(folder, 'example.ts'), code);
  expect(shell('npx jiti example.ts', folder)).toBe(prints);
});
