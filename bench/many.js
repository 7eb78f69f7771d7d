// The memory of many live agents in one process, as in a service that holds one for each product.
import { auto } from 'driftgym/agents';
import { createRandom, independentArms } from 'driftgym/core';
import { node, pathOf, publish, round, table } from './measure.js';

const CASES = [
  [20_000, 50, 'Gaussian'],
  [2000, 2000, 'Gaussian'],
  [2000, 2000, 'clicks'],
];
const REWARDS = {
  Gaussian: (arm, random) => 0.3 * arm + random.normal(),
  clicks: (arm, random) => Number(random() < 0.1 * (arm + 1)),
};

function keep(count, steps, rewards) {
  const random = createRandom(0);
  return Array.from({ length: count }, (_, seed) => {
    const agent = auto();
    agent.reset({ space: independentArms(4), seed });
    for (let t = 0; t < steps; t++) {
      const action = agent.act();
      agent.observe(action, REWARDS[rewards](action[0], random));
    }
    return agent;
  });
}

if (process.argv[2] === '--case') {
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  const agents = keep(...CASES[process.argv[3]]);
  globalThis.gc();
  console.log((process.memoryUsage().heapUsed - before) / agents.length / 1000);
} else {
  const rows = CASES.map(([count, steps, rewards], i) => {
    const { megabytes, stdout } = node(['--expose-gc', pathOf('bench/many.js'), '--case', String(i)]);
    return [count.toLocaleString('en'), steps.toLocaleString('en'), rewards, round(megabytes), round(Number(stdout))];
  });
  await publish('live.md', 'many', table(['Agents', 'Steps of each', 'Rewards', 'Peak MB', 'kB of heap each'], rows));
}
