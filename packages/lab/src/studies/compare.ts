import { InputError, matern, parseOptions, requireKernelFits, show } from '#core';
import { RUN_FIELDS, requireAffordable, type RunOptions } from '../plan/run-options.js';
import type { Participant } from '../plan/source.js';
import { comparisonFileNames } from '../report/file-names.js';
import { Cell } from '../results/cell.js';
import type { Results } from '../results/results.js';
import { summarise } from '../results/summarise.js';
import { participantsOf, type AgentInput, type EnvInput } from './participants.js';
import { Session } from './session.js';

/** The arguments of {@link compare}. */
export interface CompareOptions extends RunOptions {
  /** The environments. */
  readonly envs: readonly EnvInput[];
  /** The agents. */
  readonly agents: readonly AgentInput[];
}

/** Some options of a built-in agent can be checked only against a space, and a bad one is not a failed run. */
function tryOptions({ source }: Participant, env: Participant): void {
  if (source.kind !== 'builtin' || !Array.isArray(source.options.lengthscale)) return;
  requireKernelFits(source.id, matern({ lengthscale: source.options.lengthscale }), env.dimension as number);
}

/** Every agent in every environment. */
export function cellsOf(
  envs: readonly Participant[],
  agents: readonly Participant[],
  { seed, runs }: Session['options'],
  paints: boolean,
): Cell[] {
  return envs.flatMap((env) =>
    agents.map((agent, i) => {
      if (agent.supports && env.space && !agent.supports.includes(env.space)) {
        throw new InputError(
          `agent ${show(agent.label)} supports only ${agent.supports.join(' and ')} spaces, but ${env.label} has a ${env.space}`,
        );
      }
      return new Cell(env, agent, seed, runs, paints && i === 0);
    }),
  );
}

/** Runs every agent in every environment on the same seeds: all that `driftgym compare` does. */
export async function compare(options: CompareOptions): Promise<Results> {
  const { envs: envInputs, agents: agentInputs, ...rest } = options ?? {};
  const session = new Session(parseOptions('compare', RUN_FIELDS, rest));
  const { out, runs, onMessage } = session.options;
  try {
    const agents = await participantsOf(agentInputs, 'agent', session);
    const envs = await participantsOf(envInputs, 'env', session);
    for (const { source } of envs)
      if (source.kind === 'table') onMessage?.(`Read ${source.path}: ${source.table.summary}.`);
    requireAffordable(envs.length * agents.length, runs);
    const cells = cellsOf(envs, agents, session.options, out !== undefined);
    for (const { env, agent } of cells) tryOptions(agent, env);
    // A ranking needs `random`, whether or not it was asked for.
    const asked = cells.filter(({ agent: { source } }) => source.kind === 'builtin' && source.id === 'random');
    const extra =
      envs.length > 1 && asked.length === 0
        ? cellsOf(envs, await participantsOf(['random'], 'agent', session), session.options, false)
        : [];
    await session.fill([...cells, ...extra], comparisonFileNames(envs.map(({ label }) => label)));
    const results = summarise(cells, envs.length > 1 ? [...asked, ...extra] : []);
    session.folder?.publish((await import('../report/comparison.js')).comparisonFiles(results, cells));
    return results;
  } finally {
    await session.close();
  }
}
