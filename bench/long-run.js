// Million-step episodes: their cost, their memory, and how true the posterior still is at the end.
import { makeAgent } from 'driftgym/agents';
import { box, grid, meanOf, runEpisode, spread } from '#core';
import { gpEnvironment } from 'driftgym/envs';
import { isWanted, node, pathOf, publish, round, seconds, table } from './measure.js';

const STEPS = 1_000_000;
const SPACES = { grid: grid({ low: [0], high: [5], points: 1000 }), box: box({ low: [0, 0], high: [2, 2] }) };
const [TURNS, TURN] = [100, 1000];

function playedFor(horizon, id, space) {
  const [agent, env] = [makeAgent(id), gpEnvironment({ space, horizon, segments: 1 })];
  runEpisode({ env, agent, seed: 1 }).subscribe();
  return { agent, env };
}

/** The seconds that each takes for further steps. They play in turns, since a machine's speed wanders over minutes. */
function secondsInTurns(players) {
  const totals = players.map(() => 0);
  for (const { env } of players) env.reset({ seed: 1 });
  for (let turn = 0; turn < TURNS; turn++) {
    players.forEach(({ agent, env }, i) => {
      totals[i] += seconds(() => {
        for (let t = 0; t < TURN; t++) {
          const action = agent.act();
          agent.observe(action, env.step(action).reward);
        }
      });
    });
  }
  return totals;
}

if (process.argv[2] === '--case') {
  const [id, space] = [process.argv[3], SPACES[process.argv[4]]];
  const { agent, env } = playedFor(STEPS, id, space);
  const { maxRSS, userCPUTime } = process.resourceUsage();
  env.reset({ seed: 1 });
  const { meanAt, bestAction } = env.peek();
  const errorAt = (point) => Math.abs(agent.predict(point).mean - meanAt(point));
  const covered = meanOf(
    spread(env.space, 200).map((point) => Number(errorAt(point) <= 3 * Math.sqrt(agent.predict(point).variance))),
  );
  const accuracy = [
    errorAt(agent.best()).toExponential(0),
    (meanAt(bestAction) - meanAt(agent.best())).toExponential(0),
    `${Math.round(100 * covered)}%`,
  ];
  const [old, young] = secondsInTurns([{ agent, env }, playedFor(STEPS / 10, id, space)]);
  console.log(JSON.stringify([round(maxRSS / 1024), round(userCPUTime / STEPS), round(old / young), ...accuracy]));
} else {
  const rows = Object.keys(SPACES).flatMap((space) =>
    ['gp-ucb', 'gp-ucb-cpd', 'auto'].filter(isWanted).map((agent) => {
      const { stdout } = node([pathOf('bench/long-run.js'), '--case', agent, space]);
      return [`\`${agent}\` on the ${space}`, ...JSON.parse(stdout)];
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
        'Old ÷ young',
        'Error at its best point',
        "That point's regret",
        'Points within 3 sd',
      ],
      rows,
    ),
  );
}
