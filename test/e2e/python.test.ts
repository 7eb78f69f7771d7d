import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ROOT, driftgym, folderWith, startDriftgym } from '../helpers.js';
import { freshRedis, soon } from './redis.js';

afterEach(() => vi.unstubAllEnvs());

const pythonFile = ({ top = '', act = 'pass', observe = 'pass', close = 'pass' } = {}) => `
import os, subprocess, sys, time
${top}
class Agent:
    def reset(self, context):
        self.arms, self.t = context["space"].get("points") or [context["space"]["low"]], 0
    def act(self):
        self.t += 1
        ${act}
        return self.arms[0]
    def observe(self, action, reward):
        ${observe}
    def close(self):
        ${close}
def make_agent(**options):
    return Agent()
`;
const SHORT = 'compare --env paper-v0:horizon=20 --agent a.py --workers 1 --json';

// Each arm in turn, then the best last reward. A reward far below its arm's last is an alarm.
const TWINS = {
  'a.py': `
import numpy
class Greedy:
    name = "twin"
    def __init__(self, drop): self.drop = drop
    def reset(self, context):
        self.arms, self.last, self.t = context["space"]["points"], {}, 0
    def act(self):
        self.t += 1
        if self.t % 50 < len(self.arms): return numpy.array(self.arms[self.t % 50])
        return max(self.arms, key=lambda arm: self.last.get(arm[0], -9))
    def observe(self, action, reward):
        before, self.last[action[0]] = self.last.get(action[0], -9), reward
        return {"changeDetected": numpy.float64(before - reward) > self.drop}
make_agent = Greedy`,
  'a.js': `export default ({ drop }) => {
    let arms, last, t;
    const valueOf = ([x]) => last.get(x) ?? -9;
    return {
      name: 'twin',
      reset: ({ space }) => void ([arms, last, t] = [Array.from({ length: space.size }, (_, i) => space.point(i)), new Map(), 0]),
      act: () => arms[++t % 50] ?? arms.reduce((best, arm) => (valueOf(arm) > valueOf(best) ? arm : best)),
      observe(action, reward) {
        const changeDetected = valueOf(action) - reward > drop;
        last.set(action[0], reward);
        return { changeDetected };
      },
    };
  };`,
};

/** Uses an interpreter that has a module. Debian's packages are for its own Python, which may not come first. */
function usePythonWith(module) {
  const python = [process.env.DRIFTGYM_PYTHON, 'python3', '/usr/bin/python3'].find(
    (name) => name && spawnSync(name, ['-c', `import ${module}`]).status === 0,
  );
  expect(python, `a Python with ${module}`).toBeDefined();
  vi.stubEnv('DRIFTGYM_PYTHON', python);
}

it('gives one rule the same results in Python and in JavaScript, with rewards on time or late', () => {
  usePythonWith('numpy');
  const cwd = folderWith(TWINS);
  const [python, script] = ['a.py', 'a.js'].map(
    (file) =>
      driftgym(cwd, `compare --env paper-v0:points=12,delay=0,7 --agent ${file}:drop=0.5 --runs 5 --json`).json()
        .results,
  );
  expect([python.length, python[0].detection.runsWithAlarm > 0, python]).toEqual([2, true, script]);
});

describe('has all that a TypeScript agent has', () => {
  const played = (source, env = 'paper-v0:horizon=8,points=9') => {
    const { json, stderr } = driftgym(folderWith({ 'a.py': source }), `run --env ${env} --agent a.py --json`);
    return { ...json(), result: json().results[0], stderr };
  };
  const withReset = (line, parts) => pythonFile(parts).replace('self.arms, self.t =', `${line}; self.arms, self.t =`);

  it('the prior, which counts only if it is read', () => {
    const reader = withReset('self.prior = context["prior"]', {
      observe:
        'return {"metrics": {"noise": self.prior["noise"], "length": self.prior["kernel"]["lengthscale"], "k": self.prior["kernel"].covariance([0], [1])}}',
    });
    const { result, steps } = played(reader);
    expect([result.told, steps[0].metrics]).toEqual([
      'prior',
      { noise: 0.05, length: 1, k: expect.closeTo(0.52399, 5) },
    ]);
    expect(played(pythonFile()).result.told).toBe('nothing');
    expect(
      played(withReset('assert context["prior"] is context.get("prior") is None'), 'besson-1-v0:horizon=5').result.told,
    ).toBe('nothing');
  });

  it('the change-points and the truth', () => {
    const oracle = (method) => pythonFile().replace('    def close', `    def ${method}\n    def close`);
    const warned = played(oracle('on_change_point(self): print(self.t, end=" ")'));
    expect([warned.result.told, warned.stderr]).toEqual(['change-points', expect.stringMatching(/^2 4 6 /)]);
    const knowing = played(
      oracle('on_truth(self, preview): self.arms = sorted(self.arms, key=preview["meanAt"], reverse=True)'),
    );
    expect([knowing.result.told, knowing.result.regret.mean]).toEqual(['truth', 0]);
    expect(played(oracle('on_change_point(self): 1 / 0')).failures).toMatchObject([
      { step: 3, message: expect.stringContaining('ZeroDivisionError') },
    ]);
  });

  it('remedies in its own language', () => {
    const source = pythonFile({ top: 'import random', act: 'return random.choice(self.arms)' });
    expect(driftgym(folderWith({ 'a.py': source }), 'check a.py').stdout).toContain('random.Random(context["seed"])');
  });

  it.each(['spawn', 'forkserver', 'fork'])('processes of its own, by %s', (method) => {
    const source = pythonFile({
      top: 'import multiprocessing\ndef double(x): return 2 * x',
      close: `with multiprocessing.get_context("${method}").Pool(2) as pool: print(pool.map(double, [1, 2]))`,
    });
    expect(played(source).stderr).toMatch(/^\[2, 4\]\nRegret/);
  });
});

it.each(['python', 'py'])('finds Python as %s, behind a python3 that is only a stub', (name) => {
  const real = spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout.trim();
  const cwd = folderWith({ 'a.py': pythonFile() });
  const scripts = { python3: 'exit 49', [name]: `[ "$1" = -3 ] && shift; exec "${real}" "$@"` };
  for (const [file, text] of Object.entries(scripts))
    writeFileSync(join(cwd, file), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  vi.stubEnv('DRIFTGYM_PYTHON', '').stubEnv('PATH', cwd);
  expect(driftgym(cwd, `${SHORT} --runs 1`).status).toBe(0);
  rmSync(join(cwd, name));
  expect(driftgym(cwd, `${SHORT} --runs 1`).stderr).toContain('as python3, python or py');
});

it('calls the methods in the order of the loop, and no more often', () => {
  const cwd = folderWith({
    'a.py': pythonFile({ act: 'print("a", end="")', observe: 'print("o", end="")', close: 'print("c")' }),
  });
  const calls = (flags) => driftgym(cwd, `run --env paper-v0:horizon=4 --agent a.py${flags}`).stderr.split('\n')[0];
  expect([calls(''), calls(' --delay 2')]).toEqual(['aoaoaoaoc', 'aaaoaoc']);
});

it('checks the examples, and finds faults in Python too', () => {
  expect(driftgym(ROOT, 'check examples/my_agent.py').status).toBe(0);
  const rulesOf = (parts) =>
    driftgym(folderWith({ 'a.py': pythonFile(parts) }), 'check a.py --json')
      .json()
      .findings.map(({ rule }) => rule);
  expect(rulesOf({ act: 'return [float("nan")] * len(self.arms[0])' })).toEqual(['not-finite']);
  expect(rulesOf({ top: 'import random', act: 'return random.choice(self.arms)' })).toEqual(['unseeded-randomness']);
  expect(rulesOf({ observe: 'return {"change_detected": True}' })).toEqual(['misspelt-report']);
});

it('probes a Python agent', () => {
  const line =
    'probe a.py --against thompson --env wild-v0:horizon=100,space=arms,noise=0.1,reward=normal --episodes 200 --json';
  const { failures, profile } = driftgym(folderWith({ 'a.py': pythonFile({}) }), line).json();
  expect([failures[0].rival, profile[0].ratio > 1]).toEqual(['thompson', true]);
});

it("wraps Optuna's sampler as the docs do", () => {
  usePythonWith('optuna');
  const line = `compare --env cube-v0:horizon=60,segments=1 --agent ${ROOT}examples/optuna_agent.py:period=60 --agent random --runs 4 --json`;
  const [tpe, random] = driftgym(folderWith(), line).json().results;
  expect(tpe.regret.mean).toBeLessThan(random.regret.mean);
});

it('wraps Vowpal Wabbit as the docs do', () => {
  usePythonWith('vowpalwabbit');
  const line = `compare --env ${ROOT}examples/shop-env.ts --agent ${ROOT}examples/vowpal_agent.py --agent random --runs 4 --json`;
  const [vowpal, random] = driftgym(folderWith(), line).json().results;
  expect(vowpal.regret.mean).toBeLessThan(0.7 * random.regret.mean);
});

it.each([
  ['situation', 'situation', 'situation["context"]["device"]', 'assert situation == self.seen.pop(0)'],
  ['seen', '*, situation=None', 'seen["time"]', 'assert situation["context"]["age"] >= 18'],
  ['greedy=True', 'weight=1', 'assert greedy is True', 'assert weight == 1'],
])('gives the situation only to a method that takes it: act(%s), observe(%s)', (ofAct, ofObserve, act, observe) => {
  const source = pythonFile({ act: `${act}; self.seen += [*locals().values()][1:2]`, observe })
    .replace('act(self)', `act(self, ${ofAct})`)
    .replace('reward)', `reward, ${ofObserve})`)
    .replace(
      'def reset(self, context):',
      '$&\n        self.seen = []; assert context["contextFields"]["age"] == "number"',
    );
  for (const delay of [0, 3]) {
    const run = driftgym(
      folderWith({ 'a.py': source }),
      `run --env segments-v0:horizon=30 --agent a.py --delay ${delay}`,
    );
    expect([run.status, run.stderr]).toEqual([0, expect.stringContaining('in 30 steps')]);
  }
});

it('keeps one process for many episodes, whatever it prints or reads', () => {
  const act = 'print("[null]"); os.write(1, b"noise\\n"); sys.stdin.read()';
  const cwd = folderWith({ 'a.py': pythonFile({ act, close: 'open("pids", "a").write(f"{os.getpid()} ")' }) });
  const run = driftgym(cwd, `${SHORT} --runs 6`);
  expect([run.json().results[0].runs, run.stderr]).toEqual([6, expect.stringContaining('[null]\nnoise')]);
  const pids = readFileSync(join(cwd, 'pids'), 'utf8').trim().split(' ');
  expect([pids.length, new Set(pids).size, existsSync(join(cwd, '__pycache__'))]).toEqual([7, 1, false]);
});

it.each([
  [
    'self.t == 5 and helper.fail()',
    5,
    /ZeroDivisionError/,
    /a\.py", line 9, in act\n.*\n(.*\n)?.*helper\.py", line 1, in fail/,
  ],
  ['self.t == 2 and sys.exit(3)', 2, /SystemExit: 3/, /line 9/],
  ['self.t == 2 and os._exit(3)', 2, /Python process ended with code 3/],
  ['return 0.5', 1, /a list of numbers.*got 0\.5/],
  ['return ["1"]', 1, /a list of numbers/],
  ['self.t == 3 and time.sleep(600)', 3, /timed out/],
])('reports an act that does %s', (act, step, message, stack) => {
  const cwd = folderWith({ 'a.py': pythonFile({ top: 'import helper', act }), 'helper.py': 'def fail(): 1 / 0' });
  const { failures, results } = driftgym(cwd, `${SHORT} --agent random --runs 2 --timeout 2`).json();
  expect([failures, results.length]).toMatchObject([[{ step, message: expect.stringMatching(message) }], 1]);
  if (stack) expect(failures[0].stack).toMatch(stack);
});

it.each([
  ['def make_agent(:', '', /SyntaxError[^]*a\.py", line 1/],
  ['import nothing_of_this_name', '', /ModuleNotFoundError[^]*line 1/],
  ['x = 1', '', /must define a function make_agent/],
  ['def make_agent(): return 3', '', /a method reset, got 3/],
  ['def make_agent(window=1): pass', ':windwo=2', /unexpected keyword argument 'windwo'/],
])('refuses the file %j', (source, options, message) => {
  const run = driftgym(folderWith({ 'a.py': source }), `compare --env paper-v0 --agent a.py${options}`);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it('names the variable when there is no such interpreter', () => {
  vi.stubEnv('DRIFTGYM_PYTHON', 'no-such-python');
  expect(driftgym(folderWith({ 'a.py': '' }), SHORT)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('DRIFTGYM_PYTHON'),
  });
});

it('plays again after an edit of any file that it imports, and not of another', () => {
  const cwd = folderWith({
    'a.py': pythonFile({ top: 'import early', act: 'from pack import late' }),
    ...{
      'early.py': '',
      'pack/__init__.py': '',
      'pack/late.py': 'from . import later',
      'pack/later.py': '',
      'other.py': '',
    },
  });
  function isReusedAfterEditing(name) {
    appendFileSync(join(cwd, name), '\n# edited');
    return driftgym(cwd, `${SHORT} --runs 1`).stderr.includes('Reusing');
  }
  const names = ['other.py', 'a.py', 'early.py', 'pack/later.py', 'other.py'];
  expect(names.map(isReusedAfterEditing)).toEqual([false, false, false, false, true]);
});

describe('leaves no process behind', () => {
  const noted =
    'open("pids", "a").write(f"{os.getppid()} {os.getpid()} {subprocess.Popen([\'sleep\', \'600\']).pid} ")';
  // A loop in C holds Python's lock, so that no thread beside it can run.
  const stuck = `${noted}; sum(range(10 ** 15))`;
  const pidsIn = (cwd) =>
    existsSync(join(cwd, 'pids')) ? readFileSync(join(cwd, 'pids'), 'utf8').trim().split(' ') : [];
  const living = (cwd) =>
    pidsIn(cwd).filter((pid) => existsSync(`/proc/${pid}`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));

  it.each([
    [`${SHORT} --runs 2`, `self.t == 1 and ${noted}`],
    ['run --env paper-v0 --agent a.py --timeout 1', stuck],
    [`${SHORT} --runs 1 --timeout 1`, stuck],
  ])('after %s', async (line, act) => {
    const cwd = folderWith({ 'a.py': pythonFile({ act }) });
    await startDriftgym(cwd, line).ended;
    expect([pidsIn(cwd).length >= 3, living(cwd)]).toEqual([true, []]);
  });

  it.each([SHORT, 'run --env paper-v0 --agent a.py'])('when %s is killed', async (line) => {
    const cwd = folderWith({ 'a.py': pythonFile({ act: stuck }) });
    const { child } = startDriftgym(cwd, line);
    await soon(() => living(cwd).length).toBe(3);
    child.kill('SIGKILL');
    await soon(() => living(cwd)).toEqual([]);
  });
});

describe('on a queue', () => {
  const redis = freshRedis();
  it('tunes a Python agent in a delayed world, to the numbers of a local run', async () => {
    const files = { 'a.py': readFileSync(join(ROOT, 'examples/my_agent.py')) };
    await redis.worker(folderWith(files), '--agent a.py');
    const cwd = folderWith(files);
    const line = 'compare --env paper-v0:horizon=200 --delay 3 --agent a.py:window=5,20 --tune 3 --runs 3 --json';
    const { ended, output } = redis.launch(cwd, `${line} --out q`);
    expect(await ended).toBe(0);
    const { results, tuning } = driftgym(cwd, line).json();
    expect(JSON.parse(output.stdout)).toMatchObject({ results, tuning });
  });
});
