import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { ROOT } from '../helpers.js';

/** Keeps agents of four arms alive in a process of their own, and returns what that takes. */
function keep(id, count, steps) {
  const program = `
    import { makeAgent } from 'driftgym/agents';
    import { createRandom, independentArms } from 'driftgym/core';
    const random = createRandom(0);
    const play = (_, seed) => {
      const agent = makeAgent('${id}');
      agent.reset({ space: independentArms(4), seed });
      for (let t = 0; t < ${steps}; t++) {
        const action = agent.act();
        agent.observe(action, 0.3 * action[0] + random.normal());
      }
      return agent;
    };
    const used = () => (gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    Array.from({ length: 50 }, play);
    const before = used();
    const agents = Array.from({ length: ${count} }, play);
    const bytesEach = (used() - before) / agents.length;
    console.log(JSON.stringify({ bytesEach, peak: 1024 * process.resourceUsage().maxRSS }));`;
  const flags = ['--expose-gc', '--input-type=module', '--eval', program];
  return JSON.parse(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' }));
}

it.each(['auto', 'gp-ucb-cpd'])('holds 20,000 of %s in under 1 GB', (id) => {
  expect(keep(id, 20_000, 10).peak).toBeLessThan(1e9);
});

it('keeps an auto that has fitted its model under 40 kB', () => {
  expect(keep('auto', 500, 50).bytesEach).toBeLessThan(40_000);
});
