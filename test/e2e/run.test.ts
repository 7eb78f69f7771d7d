import { execSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { BIN, agentFile, driftgym, folderWith } from '../helpers.js';

it.each([
  ['--env plane-v0:horizon=80 --agent auto', 'x1,x2'],
  ['--env paper-v0:horizon=80 --delay 4 --agent a.ts', 'x'],
  ['--data r.csv --minimize --agent thompson', 'x'],
])("prints the steps of %s, whose regret is compare's", (flags, coordinates) => {
  const cwd = folderWith({ 'a.ts': agentFile('console.log("a,print")'), 'r.csv': 't,a,b\n1,1,5\n2,4,2\n3,9,2\n' });
  const { stdout, stderr, status } = driftgym(cwd, `run ${flags} --seed 5 --out o`);
  expect([status, stdout.split('\n')[0]]).toEqual([
    0,
    `t,${coordinates},reward,meanReward,bestReward,regret,segment,changeDetected`,
  ]);
  expect(stderr.includes('a,print')).toBe(flags.includes('a.ts'));
  const total = parse(stdout, { columns: true }).reduce((sum, { regret }) => sum + Number(regret), 0);
  expect(total).toBe(
    driftgym(cwd, `compare ${flags} --seed 4 --runs 2 --out o --json`).json().results[0].regret.byRun[1],
  );
  expect(readdirSync(join(cwd, 'o'))).toEqual(expect.arrayContaining(['episode.html', 'episode.svg', 'report.html']));
});

it('plays on the main thread, and exits although a timer is left', () => {
  const body = 'console.log(isMainThread); setInterval(() => {}, 50)';
  const cwd = folderWith({ 'a.ts': `import { isMainThread } from 'node:worker_threads';${agentFile(body)}` });
  const run = driftgym(cwd, 'run --env paper-v0:horizon=1 --agent a.ts --json');
  expect([run.status, run.stderr.split('\n')[0], run.json().steps.length]).toEqual([0, 'true', 1]);
});

it("shows a failure's stack in the user's files, and a command that repeats it", () => {
  const cwd = folderWith({
    "it's$(x).ts": `import { fail } from './helper.ts';${agentFile('if (t === 9 && random() < 0.5) fail()')}`,
    'helper.ts': '\n\nexport function fail(): never { throw new Error("boom"); }',
  });
  const run = driftgym(cwd, "compare --env paper-v0:changePoints=[5,50] --delay 2 --agent it's$(x).ts --runs 8 --json");
  const [{ stack, command, seed }] = run.json().failures;
  expect(stack).toMatch(/^at .*fail.*helper\.ts:3:\d+\)\nat .*act.*\.ts:8:\d+\)$/);
  for (const line of [...stack.split('\n'), command]) expect(run.stderr).toContain(line);
  const again = () => execSync(command.replace('driftgym', `node ${BIN}`), { cwd, stdio: 'pipe' });
  expect(again).toThrow(new RegExp(`\\[5,50\\] \\(delay 2\\), seed ${seed}, step 9: boom[^]*helper\\.ts:3`));
});

it.each([
  ['run --env suite --agent random', 'not a suite'],
  ['run --env paper-v0 --agent r-gp-ucb:period=5,9', 'period must be one value'],
  ['run --env paper-v0 --agent r-gp-ucb:period=0', 'got 0'],
  ['run --agent random', 'needs --env or --data'],
  ['compare --label x --env paper-v0 --agent random', 'must follow an --agent'],
])('exits with 2 for: %s', (line, message) => {
  expect(driftgym(folderWith(), line)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

const made = (uses) => `({ ...agent(), name: String(${uses}) })`;
it.each([
  ['windwo', `({ window = 1 }) => ${made('window')}`, 'Did you mean "window"?'],
  ['windwo', `(given) => ({ ...agent(), observe: () => void given.window })`, 'Did you mean "window"?'],
  ['name', `() => ${made(1)}`, '"name".'],
  ['period', `(given) => rGpUcb(structuredClone(given))`],
  ['rate', `(given) => ({ ...agent(), observe: () => void rateOf(given) })`],
])('warns once of the option %s, if at all, for %s', (option, factory, message) => {
  const cwd = folderWith({
    'a.ts': `import { rGpUcb } from 'driftgym/agents'; import agent from './b.ts'; import { rateOf } from './c.ts';
      export default ${factory};`,
    'b.ts': agentFile(''),
    'c.ts': 'export const rateOf = (options) => options.rate;',
  });
  const { status, stderr } = driftgym(
    cwd,
    `compare --env paper-v0:horizon=9 --agent a.ts:${option}=3 --runs 6 --workers 2`,
  );
  expect([status, stderr.match(/^warning: a\.ts.*/gm) ?? []]).toEqual([
    0,
    message ? [expect.stringContaining(message)] : [],
  ]);
});
