import type { Participant } from '../plan/source.js';
import { isSweep, type Entry } from '../plan/sweep.js';
import { Cell } from '../results/cell.js';
import { bestOf, trialsOf, type Trial } from '../results/trials.js';
import type { Session } from './session.js';

/** The reported seeds, of which there are at most this many, never reach the ones for tuning. */
const SEED_OFFSET = 1_000_000;

/** Plays every member of each sweep in each environment, on seeds of their own. */
export async function tryOut(
  envs: readonly Participant[],
  agents: readonly Entry[],
  runs: number,
  session: Session,
): Promise<Trial[]> {
  const seed = session.options.seed + SEED_OFFSET;
  const trials = trialsOf(envs, agents, (env, agent) => new Cell(env, agent, seed, runs, 'regret'));
  await session.fill(trials.flatMap(({ cells }) => cells));
  return trials;
}

/** The agents to report in an environment: each sweep's best under the sweep's label, and the others as they are. */
export function chosenIn(env: Participant, agents: readonly Entry[], trials: readonly Trial[]): Participant[] {
  return agents.flatMap((entry) => {
    if (!isSweep(entry)) return { ...entry.members[0], label: entry.label };
    const best = bestOf(trials.find((trial) => trial.env === env && trial.entry === entry) as Trial);
    return best ? { ...best.agent, label: entry.label, tunedOver: entry.axes } : [];
  });
}
