// Million-step episodes: their cost, their memory, and how true the posterior still is at the end.
import { makeAgent } from 'driftgym/agents';
import { box, grid, meanOf, runEpisode, spread } from '#core';
import { gpEnvironment } from 'driftgym/envs';
import { node, pathOf, publish, round, table } from './measure.js';

const STEPS = 1_000_000;
const SPACES = { grid: grid({ low: [0], high: [5], points: 1000 }), box: box({ low: [0, 0], high: [2, 2] }) };

if (process.argv[2] === '--case') {
  const agent = makeAgent(process.argv[3]);
  const env = gpEnvironment({ space: SPACES[process.argv[4]], horizon: STEPS, segments: 1 });
  const fifths = [0];
  let steps = 0;
  runEpisode({ env, agent, seed: 1 }).subscribe(
    () => ++steps % (STEPS / 5) === 0 && fifths.push(process.cpuUsage().user),
  );
  env.reset({ seed: 1 });
  const { meanAt, bestAction } = env.peek();
  const errorAt = (point) => Math.abs(agent.predict(point).mean - meanAt(point));
  const covered = meanOf(
    spread(env.space, 200).map((point) => Number(errorAt(point) <= 3 * Math.sqrt(agent.predict(point).variance))),
  );
  console.log(
    JSON.stringify([
      round(fifths[5] / STEPS),
      // The first fifth also pays for start-up and for compiling.
      round((fifths[5] - fifths[4]) / (fifths[2] - fifths[1])),
      errorAt(agent.best()).toExponential(0),
      (meanAt(bestAction) - meanAt(agent.best())).toExponential(0),
      `${Math.round(100 * covered)}%`,
    ]),
  );
} else {
  const rows = Object.keys(SPACES).flatMap((space) =>
    ['gp-ucb', 'gp-ucb-cpd', 'auto'].map((agent) => {
      const { megabytes, stdout } = node([pathOf('bench/long-run.js'), '--case', agent, space]);
      return [`\`${agent}\` on the ${space}`, round(megabytes), ...JSON.parse(stdout)];
    }),
  );
  await publish(
    'speed.md',
    'long-run',
    table(
      [
        'A million steps',
        'Peak MB',
        'CPU µs a step',
        'Last fifth ÷ second',
        'Error at its best point',
        "That point's regret",
        'Points within 3 sd',
      ],
      rows,
    ),
  );
}
