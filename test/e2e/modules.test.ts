import { appendFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { agentFile, driftgym, folderWith } from '../helpers.js';

const SHORT = 'compare --env paper-v0:horizon=20 --runs 2 --workers 1 --json';
const reused = ({ stderr }) => Number(/Reusing (\d+)/.exec(stderr)?.[1] ?? 0);

/** An agent that always plays the arm that some code names. It is plain JavaScript, and imports nothing itself. */
const fixed = (arm) =>
  `(options) => { let space; return { name: 'fixed', reset(c) { space = c.space; }, act: async () => space.point(${arm}), observe() {} }; }`;
const importing = (specifier) => `import { arm } from '${specifier}'; export default ${fixed('arm')};`;
const [ESM, CJS] = ['export const arm = 111;', 'exports.arm = 111;'];
const PATHS = JSON.stringify({ compilerOptions: { paths: { '@/*': ['./lib/*'] } } });

// The first file is the agent, and the last is edited.
it.each([
  ["an import of '..'", { 'sub/a.ts': importing('..'), 'index.ts': ESM }],
  ['a .cjs file', { 'a.cjs': `const { arm } = require('./b'); module.exports = ${fixed('arm')};`, 'b.cjs': CJS }],
  [
    'a .cjs file behind another',
    { 'a.ts': importing('./b.cjs'), 'b.cjs': "exports.arm = require('./c.' + 'cjs').arm;", 'c.cjs': CJS },
  ],
  [
    'a subpath import of Node',
    { 'a.mjs': importing('#b'), 'package.json': '{"imports":{"#b":"./b.mjs"}}', 'b.mjs': ESM },
  ],
  ["a tsconfig's paths", { 'own/src/a.ts': importing('@/b'), 'own/tsconfig.json': PATHS, 'own/lib/b.ts': ESM }],
  ['an installed package', { 'a.ts': importing('b'), 'node_modules/b/index.js': CJS }],
  [
    'an import during play',
    { 'a.ts': `export default ${fixed("(await import('./b.js')).arm")}`, 'b.ts': "export * from './c';", 'c.ts': ESM },
  ],
  ['a computed import', { 'a.mjs': `export default ${fixed("(await import(`./m/${'b'}.mjs`)).arm")}`, 'm/b.mjs': ESM }],
  [
    'data that it reads',
    {
      'a.ts': `import fs from 'node:fs'; const file = './arm.txt'; export default ${fixed('+fs.readFileSync(file)')}`,
      'arm.txt': '111',
    },
  ],
])('plays again after an edit to %s', (_, files) => {
  const cwd = folderWith(files);
  const [agent, edited] = [Object.keys(files)[0], join(cwd, Object.keys(files).at(-1))];
  const run = () => driftgym(cwd, `${SHORT} --agent ${agent}`);
  const before = run();
  expect(before.status, before.stderr).toBe(0);
  writeFileSync(edited, readFileSync(edited, 'utf8').replace('111', '777'));
  const after = run();
  expect(reused(after)).toBe(0);
  expect(after.json().results[0].regret.mean).not.toBe(before.json().results[0].regret.mean);
});

it('takes a log that the agent writes for no edit', () => {
  const body = "appendFileSync('./trace.log', 'step\\n')";
  const cwd = folderWith({
    'a.ts': `import { appendFileSync } from 'node:fs'; appendFileSync('./trace.log', 'loaded');${agentFile(body)}`,
    'trace.log': '',
  });
  const [first, second] = [1, 2].map(() => driftgym(cwd, `${SHORT} --agent a.ts`));
  expect([first.status, second.status, reused(second)]).toEqual([0, 0, 2]);
});

it('resolves the imports of a linked file from its real place', () => {
  const cwd = folderWith({ 'real/a.ts': importing('./b'), 'real/b.ts': ESM });
  symlinkSync(join(cwd, 'real/a.ts'), join(cwd, 'link.ts'));
  const run = () => driftgym(cwd, `${SHORT} --agent link.ts`);
  expect([run().status, reused(run())]).toEqual([0, 2]);
  appendFileSync(join(cwd, 'real/b.ts'), '// edited');
  expect(reused(run())).toBe(0);
});

it('loads a file beside a tsconfig that cannot be read', () => {
  const cwd = folderWith({ 'a.ts': agentFile(), 'tsconfig.json': '{ "extends": "missing/tsconfig.json" }' });
  expect(driftgym(cwd, `${SHORT} --agent a.ts`).status).toBe(0);
});

it('takes an option whose value ends like a module', () => {
  const cwd = folderWith({ 'b.ts': `export default ${fixed('options.model.length')}` });
  expect(driftgym(cwd, `${SHORT} --agent b.ts:model=m.js`).json().experiment.agents).toMatchObject([
    { path: 'b.ts', options: { model: 'm.js' } },
  ]);
  expect(driftgym(cwd, `${SHORT} --agent random:model=m.js`).stderr).toContain('unknown option "model"');
});

it.each([
  ['a rejection', "void Promise.reject(new Error('stray'))"],
  ['a later rejection', "setTimeout(() => Promise.reject(new Error('stray')), 40)"],
  ['a throw in a timer', "setTimeout(() => { throw new Error('stray'); }, 5)"],
  ['a throw that leaves a promise open', "return new Promise(() => setTimeout(() => { throw new Error('stray'); }))"],
])('blames %s on the agent that caused it', (_, body) => {
  const cwd = folderWith({
    'bad.ts': agentFile(`if (t === 7) ${body}`, 'bad'),
    'good.ts': agentFile('return Promise.resolve(space.low)', 'good'),
  });
  expect(driftgym(cwd, `${SHORT} --agent bad.ts --agent good.ts --agent random`).json()).toMatchObject({
    results: [{ agent: 'good' }, { agent: 'random' }],
    failures: [{ agent: 'bad', seed: 0, message: expect.stringContaining('stray (bad.ts:8)') }],
  });
});

it('fails no other agent for an error that comes long after its episode', () => {
  const cwd = folderWith({
    'late.ts': agentFile("if (t === 1) setTimeout(() => Promise.reject(new Error('stray')), 600)", 'late'),
    'slow.ts': agentFile('return new Promise((go) => setTimeout(go, 40, space.low))', 'slow'),
  });
  const { status, stderr } = driftgym(cwd, `${SHORT} --agent late.ts --agent slow.ts`);
  expect([status, stderr]).toEqual([0, expect.stringContaining('late.ts threw after its episode had ended: stray')]);
});

it('finds a stray rejection in a check', () => {
  const cwd = folderWith({ 'bad.ts': agentFile("if (t === 7) void Promise.reject(new Error('stray'))") });
  expect(driftgym(cwd, 'check bad.ts')).toMatchObject({ status: 1, stdout: expect.stringContaining('stray') });
});

it("keeps every line of an agent's write stream", () => {
  const stream =
    "import { createWriteStream } from 'node:fs'; const log = createWriteStream('steps.txt', { flags: 'a' });";
  const cwd = folderWith({ 'a.ts': stream + agentFile("log.write('.')") });
  driftgym(cwd, `${SHORT} --agent a.ts`);
  expect(readFileSync(join(cwd, 'steps.txt'), 'utf8')).toHaveLength(40);
});
