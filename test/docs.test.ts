import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, readdirSync, symlinkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, driftgym, folderWith } from './helpers.js';
import { snippets } from './snippets.js';

const OUTPUTS = {
  'first-episode.ts': /gp-ucb-cpd: regret \d{3}\nauto: regret \d\d\n/,
  'compare.ts': /difference on paper-v0: -\d+, within noise: false/,
  'study.ts': /^Ours { drift: 0\.01 } \d+.*\nr-gp-ucb { period: \d+, beta: \d+ } \d+/,
  'watch.ts': /regret over 200 steps: [\d.]+\nalarm at step 30\d/,
  'replay.ts': /365 rows, 8 arms, \d+ gaps filled.*\nregret \d+/,
  'detect.ts': /^changed at row (19|20)\d\nat row 2\d\d: changed at row (19|20)\d\n$/,
  'tune.ts': /settings: { price: [\d.]+, offer: '\w+' },\s+mean: [\d.]+,\s+low: [\d.]+,\s+high: [\d.]+/,
  'service.ts': /improvement after \d+: { batch: \d+, codec: '\w+', wait: [\d.]+ }/,
  'zlib.ts': /best fixed in hindsight: [\d.]+ ms.*\n(gained|lost) [\d.]+%/,
  'live.ts': /best price [\d.]+: revenue [\d.]+ ± /,
};
const MODULES = ['my-agent.ts', 'my-env.ts', 'plain-env.ts', 'time-varying.ts', 'with-detector.ts'];
const EXAMPLES = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.ts'));

function project() {
  const cwd = folderWith({ 'package.json': '{ "type": "module" }' });
  cpSync(join(ROOT, 'examples'), cwd, { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/driftgym'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/rxjs'), join(cwd, 'node_modules/rxjs'), 'junction');
  return cwd;
}

const run = (cwd, name) =>
  execFileSync(process.execPath, [join(ROOT, 'node_modules/jiti/lib/jiti-cli.mjs'), name], {
    cwd,
    encoding: 'utf8',
  });

it('shows no TypeScript but the examples, and runs them all', () => {
  const sources = EXAMPLES.map((name) => readFileSync(join(ROOT, 'examples', name), 'utf8'));
  expect(new Set(snippets('ts').map(({ code }) => code))).toEqual(new Set(sources));
  expect([...Object.keys(OUTPUTS), ...MODULES].sort()).toEqual(EXAMPLES.sort());
});

// e2e/python.test.ts runs them.
it('shows no Python but the examples', () => {
  const sources = ['my_agent.py', 'optuna_agent.py'].map((name) => readFileSync(join(ROOT, 'examples', name), 'utf8'));
  expect(snippets('python').map(({ code }) => code)).toEqual(sources);
});

it.each(Object.entries(OUTPUTS))('examples/%s runs', (name, output) => {
  expect(run(project(), name)).toMatch(output);
});

it.each(MODULES)('examples/%s passes the checker', (name) => {
  expect(driftgym(ROOT, `check examples/${name}`)).toMatchObject({ status: 0 });
});

it('the live example goes on after a restart', () => {
  const cwd = project();
  const received = () =>
    run(cwd, 'live.ts') && JSON.parse(JSON.parse(readFileSync(join(cwd, 'agent.json'), 'utf8')).state).ledger.received;
  expect([received(), received()]).toEqual([50, 100]);
});
