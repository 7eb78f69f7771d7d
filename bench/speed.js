// One thread, side by side with the Python baselines. Rounds alternate, so that all see the same machine.
import { execFileSync } from 'node:child_process';
import { PerformanceObserver } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { makeAgent } from 'driftgym/agents';
import { makeEnv } from 'driftgym/envs';
import { allowSimd } from '../packages/core/dist/linear/workspace.js';
import { MACHINE, median, microsecondsPerStep, node, pathOf, publish, round, seconds, table } from './measure.js';

const ROUNDS = 3;

function python(backend, runs) {
  // Settings that pin OpenBLAS to an older kernel would slow the baseline.
  const env = {
    ...process.env,
    OMP_NUM_THREADS: '1',
    OPENBLAS_NUM_THREADS: '1',
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
  };
  const args = [pathOf('bench/gp_ucb_cpd.py'), '--backend', backend, '--runs', String(runs)];
  try {
    return JSON.parse(execFileSync(process.env.PYTHON ?? '/usr/bin/python3', args, { env })).microsecondsPerStep;
  } catch (cause) {
    throw new Error(
      'The baselines need scikit-learn (python3-sklearn on Debian). Set PYTHON to an interpreter that has it.',
      { cause },
    );
  }
}

function barePass() {
  const [mean, variance, column] = [0, 1, 2].map((k) =>
    Float64Array.from({ length: 1000 }, (_, i) => 2 + Math.sin(i / 90 + k)),
  );
  const passes = 200_000;
  let best = 0;
  const total = seconds(() => {
    for (let pass = 0; pass < passes; pass++) {
      for (let i = 0, top = -Infinity; i < 1000; i++) {
        const score = (mean[i] += 1e-9 * column[i]) + 2 * Math.sqrt((variance[i] -= 1e-9 * column[i] * column[i]));
        if (score > top) {
          top = score;
          best = i;
        }
      }
    }
  });
  return best >= 0 ? (1e6 * total) / passes : NaN;
}

/** Each case has a process of its own, warmed up first, as a long experiment's would be. */
const ours = (...settings) => Number(node([pathOf('bench/speed.js'), '--case', ...settings.map(String)]).stdout);

function summaryOf(times) {
  const sorted = times.toSorted();
  const quantiles = [0.5, 0.99, 0.999].map((share) => sorted[Math.floor(share * sorted.length)]);
  return [sorted.reduce((a, b) => a + b) / sorted.length, ...quantiles, sorted.at(-1)].map((time) => 1000 * time);
}

/**
 * The time of each `act` and `observe` together, as a service feels it, and then less the collector's pauses.
 * As many episodes go before, since the compiler is still at work through the first few dozen.
 */
async function stepTimes(episodes) {
  const env = makeEnv('paper-v0');
  const [starts, times] = [0, 1].map(() => new Float64Array(episodes * env.horizon));
  const pauses = [];
  new PerformanceObserver((list) => pauses.push(...list.getEntries())).observe({ entryTypes: ['gc'] });
  for (let seed = -episodes; seed < episodes; seed++) {
    const agent = makeAgent('auto');
    env.reset({ seed });
    agent.reset({ space: env.space, seed });
    for (let t = 0; t < env.horizon; t++) {
      const start = performance.now();
      const action = agent.act();
      agent.observe(action, env.step(action).reward);
      if (seed < 0) continue;
      times[seed * env.horizon + t] = performance.now() - start;
      starts[seed * env.horizon + t] = start;
    }
  }
  await setTimeout(100);
  const own = times.slice();
  for (const { startTime, duration } of pauses) {
    const step = starts.findLastIndex((start) => start <= startTime);
    if (startTime < starts[step] + times[step]) own[step] -= duration;
  }
  return [times, own].map(summaryOf);
}

if (process.argv[2] === '--steps') console.log(JSON.stringify(await stepTimes(64)));
else if (process.argv[2] === '--case') {
  const [agent, env, runs, mode] = process.argv.slice(3);
  allowSimd(mode !== 'plain');
  const measure = (count) => microsecondsPerStep(() => makeEnv(env), agent, count);
  measure(Math.ceil(runs / 2));
  console.log(measure(Number(runs)));
} else {
  const cases = {
    'scikit-learn, refitted at each step': () => python('sklearn', 4),
    'NumPy, tuned': () => python('numpy', 64),
    'one bare pass over 1000 arms, in JavaScript': barePass,
    '`gp-ucb-cpd`': () => ours('gp-ucb-cpd', 'paper-v0', 512),
    '`gp-ucb-cpd`, without WebAssembly': () => ours('gp-ucb-cpd', 'paper-v0', 64, 'plain'),
    '`auto`': () => ours('auto', 'paper-v0', 48),
    '`auto` on `clicks-v0`': () => ours('auto', 'clicks-v0', 6),
    '`gp-ucb-cpd` on `plane-v0`': () => ours('gp-ucb-cpd', 'plane-v0', 8),
    '`auto` on `plane-v0`': () => ours('auto', 'plane-v0', 6),
    '`gp-ucb-cpd` on `cube-v0`': () => ours('gp-ucb-cpd', 'cube-v0', 4),
    '`auto` on `cube-v0`': () => ours('auto', 'cube-v0', 4),
  };
  const rounds = Array.from({ length: ROUNDS }, () => Object.values(cases).map((measure) => measure()));
  const times = Object.keys(cases).map((_, i) => median(rounds.map((each) => each[i])));
  const rows = Object.keys(cases).map((name, i) => [
    name,
    round(times[i]),
    ...[times[1], times[0]].map((baseline) => round(baseline / times[i])),
  ]);
  await publish(
    'speed.md',
    'speed',
    `${table(['On `paper-v0`, unless stated', 'µs a step', '× as fast as NumPy', '× as fast as scikit-learn'], rows)}\n\nMedians of ${ROUNDS} rounds on ${MACHINE}. The Python baselines always play \`paper-v0\`.`,
  );
  const runs = Array.from({ length: ROUNDS }, () => JSON.parse(node([pathOf('bench/speed.js'), '--steps']).stdout));
  const steps = ['Whole steps', "Less the garbage collector's pauses"].map((name, kind) => {
    const figures = runs[0][kind].map((_, i) => median(runs.map((run) => run[kind][i])));
    return [name, ...[...figures, figures[3] / figures[0]].map(round)];
  });
  await publish('speed.md', 'steps', table(['µs', 'Mean', 'Median', '99%', '99.9%', 'Slowest', '99.9% ÷ mean'], steps));
}
