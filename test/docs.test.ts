import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, driftgym, folderWith } from './helpers.js';
import { EXAMPLES, OUTPUTS, exampleRunBy, snippets, sourceOf } from './snippets.js';

const MODULES = [
  'by-device.ts',
  'flip-env.ts',
  'shop-env.ts',
  'moving-env.ts',
  'my-agent.ts',
  'my-env.ts',
  'plain-env.ts',
  'time-varying.ts',
  'with-detector.ts',
];

function project() {
  const cwd = folderWith({ 'package.json': '{ "type": "module" }' });
  cpSync(join(ROOT, 'examples'), cwd, { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/driftgym'), 'junction');
  return cwd;
}

const run = (cwd, name) =>
  execFileSync(process.execPath, [join(ROOT, 'node_modules/jiti/lib/jiti-cli.mjs'), name], {
    cwd,
    encoding: 'utf8',
  });

// e2e/package.test.ts runs them, and holds each to its output.
it('shows no TypeScript but the examples, and knows what each prints', () => {
  const commands = snippets('sh').flatMap(({ code }) => code.split('\n'));
  const shown = EXAMPLES.filter((name) => !commands.some((line) => exampleRunBy(line) === name));
  expect(new Set(snippets('ts').map(({ code }) => code))).toEqual(new Set(shown.map(sourceOf)));
  expect([...Object.keys(OUTPUTS), ...MODULES].sort()).toEqual(EXAMPLES.sort());
});

// e2e/python.test.ts, e2e/server.test.ts and python/tests run them.
it('shows no Python but the examples', () => {
  const sources = ['vowpal_agent.py', 'my_agent.py', 'optuna_agent.py', 'gymnasium_loop.py', 'http_client.py'].map(
    sourceOf,
  );
  expect(new Set(snippets('python').map(({ code }) => code))).toEqual(new Set(sources));
});

it.each(MODULES)('examples/%s passes the checker', { tags: 'slow' }, (name) => {
  expect(driftgym(ROOT, `check examples/${name}`)).toMatchObject({ status: 0 });
});

it('the live example goes on after a restart', () => {
  const cwd = project();
  const received = () =>
    run(cwd, 'live.ts') && JSON.parse(JSON.parse(readFileSync(join(cwd, 'agent.json'), 'utf8')).state).ledger.received;
  expect([received(), received()]).toEqual([50, 100]);
});
