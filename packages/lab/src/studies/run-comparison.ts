import {
  InputError,
  choiceField,
  flagField,
  integerField,
  matern,
  parseOptions,
  requireKernelFits,
  show,
  withDefault,
} from '#core';
import type { AgentInput } from '#loader/subject';
import { FIGURE_WIDTH, pointsIn } from '../plan/length.js';
import { DELAY, RUN_FIELDS, requireAffordable, type RunOptions } from '../plan/run-options.js';
import type { Participant } from '../plan/source.js';
import { isSweep, laddersOf, membersOf, requireReportable, sizeOf } from '../plan/sweep.js';
import { comparisonFileNames } from '../report/file-names.js';
import { Cell } from '../results/cell.js';
import { listedCells, trialOf, tuningOf } from '../results/contest.js';
import { mostEpisodes } from '../results/race.js';
import type { Results } from '../results/results.js';
import { bendsIn, scalingOf } from '../results/scaling.js';
import { failuresOf, summarise } from '../results/summarise.js';
import { trialsOf, warningsOf } from '../results/trials.js';
import { draftsOf, withDeclaredSweep, type Draft, type EnvInput } from './drafts.js';
import { entriesOf } from './participants.js';
import { Session } from './session.js';
import { chosenIn, raceSweeps } from './tune.js';

/** The arguments of {@link compare}. */
export interface CompareOptions extends RunOptions {
  /** The environments. */
  readonly envs: readonly EnvInput[];
  /** The agents. */
  readonly agents: readonly AgentInput[];
  /**
   * Races each sweep on other seeds, of which all settings play this many, and reports the winner alone. The agent's
   * defaults give way only to a setting that is better beyond chance. A rival with no lists gets its own.
   */
  readonly tune?: number;
  /** Shows every reward this many steps late, in every environment. */
  readonly delay?: number;
  /** The figures' axis of regret. `'auto'` (the default) is logarithmic where one agent would flatten the rest. */
  readonly axis?: 'auto' | 'linear' | 'log';
  /** Reads what stands between dollar signs in a label as TeX. Otherwise a label is text. */
  readonly math?: boolean;
  /** Also writes each figure to `out` as a PDF of this width, such as `'84mm'`, with lines that differ in grey. */
  readonly pdf?: string;
}

const FIELDS = {
  ...RUN_FIELDS,
  tune: integerField('seeds for tuning', 1, 1_000_000),
  delay: DELAY,
  axis: withDefault(choiceField('the axis of regret', ['auto', 'linear', 'log']), 'auto'),
  math: flagField('read TeX in labels'),
  pdf: FIGURE_WIDTH,
};

/** The labels that have maths: as they are shown, and as they were written. */
async function formulasOf(drafts: readonly Draft[]): Promise<Map<string, string>> {
  const { labelAsText } = await import('#pages/maths');
  return new Map(drafts.flatMap(({ label }) => (label?.includes('$') ? [[labelAsText(label), label]] : [])));
}

function withLabelsShown(drafts: readonly Draft[], formulas: ReadonlyMap<string, string>): Draft[] {
  const shown = new Map([...formulas].map(([text, written]) => [written, text]));
  return drafts.map((draft) => ({ ...draft, label: draft.label && (shown.get(draft.label) ?? draft.label) }));
}

/** Refuses what is too large before any list is multiplied out. */
function requireFeasible(envs: readonly Draft[], agents: readonly Draft[], runs: number, tune?: number): void {
  const count = (drafts: readonly Draft[]): number => drafts.reduce((sum, { axes }) => sum + sizeOf(axes), 0);
  const reported = tune ? agents.length : count(agents);
  const raced = agents
    .filter(isSweep)
    .reduce((sum, { axes }) => sum + (tune ? mostEpisodes(sizeOf(axes), tune) : 0), 0);
  requireAffordable(count(envs) * (reported * runs + raced));
  if ([...envs, ...agents].some(isSweep)) requireReportable(count(envs), count(agents), reported);
}

/** An agent that cannot play in a space is bad input, and not a failed run. */
function requireFit(env: Participant, { source, supports, label }: Participant): void {
  if (supports && env.space && !supports.includes(env.space)) {
    throw new InputError(
      `agent ${show(label)} supports only ${supports.join(' and ')} spaces, but ${env.label} has a ${env.space}`,
    );
  }
  if (source.kind !== 'builtin' || !Array.isArray(source.options.lengthscale)) return;
  requireKernelFits(source.id, matern({ lengthscale: source.options.lengthscale }), env.dimension as number);
}

const isRandom = ({ source }: Participant): boolean => source.kind === 'builtin' && source.id === 'random';
const RANDOM: Participant = { source: { kind: 'builtin', id: 'random', options: {} }, label: 'random' };

/**
 * Runs every agent in every environment on the same seeds: all that `driftgym compare` does.
 *
 * @example
 * ```ts
 * import { compare } from 'driftgym';
 *
 * const { results } = await compare({ envs: ['paper-v0'], agents: ['random', 'gp-ucb-cpd'], runs: 4 });
 * console.log(results.toSorted((a, b) => a.regret.mean - b.regret.mean)[0].agent); // → gp-ucb-cpd
 * ```
 */
export async function compare(options: CompareOptions): Promise<Results> {
  const { envs: envInputs, agents: agentInputs, ...rest } = options ?? {};
  const { tune, delay, axis, math, pdf, ...running } = parseOptions('compare', FIELDS, rest);
  const { out, seed, runs, onMessage } = running;
  const agentDrafts = draftsOf(agentInputs, 'agent').map((draft) => (tune ? withDeclaredSweep(draft) : draft));
  const envDrafts = draftsOf(envInputs, 'env');
  requireFeasible(envDrafts, agentDrafts, runs, tune);
  if (pdf && out === undefined) throw new InputError('compare: pdf needs out, the folder for the files');
  const formulas = math ? await formulasOf([...agentDrafts, ...envDrafts]) : new Map<string, string>();
  const session = new Session(running);
  try {
    const agents = await entriesOf(withLabelsShown(agentDrafts, formulas), 'agent', session, {
      tuned: tune !== undefined,
    });
    const envEntries = await entriesOf(withLabelsShown(envDrafts, formulas), 'env', session, { delay });
    const [envs, players, ladders] = [membersOf(envEntries), membersOf(agents), envEntries.flatMap(laddersOf)];
    for (const env of envs) {
      if (env.source.kind === 'table') onMessage?.(`Read ${env.source.path}: ${env.source.table.summary}.`);
      for (const agent of players) requireFit(env, agent);
    }
    // A ranking needs `random`, whether or not it was asked for.
    const extra =
      envs.length > 1 && !players.some(isRandom) ? envs.map((env) => new Cell(env, RANDOM, seed, runs)) : [];
    await session.open(comparisonFileNames(envs, agents, ladders));
    const reported = (envs.length * agents.length + extra.length) * runs;

    const tried = tune ? await raceSweeps(envs, agents, tune, reported, session) : undefined;
    const rows = envs.map((env) =>
      (tried ? chosenIn(env, agents, tried) : players).map(
        (agent, i) => new Cell(env, agent, seed, runs, i === 0 && out !== undefined ? 'picture' : 'trace'),
      ),
    );
    const cells = rows.flat();
    await session.finish([...cells, ...extra]);

    const trials =
      tried?.map(trialOf) ?? trialsOf(envs, agents, (env, agent) => rows[envs.indexOf(env)][players.indexOf(agent)]);
    const baselines = envs.length > 1 ? [...cells.filter(({ agent }) => isRandom(agent)), ...extra] : [];
    const summary = summarise(cells, baselines, { seed, runs, envs });
    const tuning = tried?.flatMap(tuningOf);
    const scaling = ladders.flatMap((ladder) => scalingOf(ladder, summary.results));
    const warnings = [...warningsOf(trials, tuning ?? []), ...bendsIn(scaling)];
    const results: Results = {
      ...summary,
      failures: [...failuresOf(tried?.flatMap(listedCells) ?? []), ...summary.failures],
      ...(tuning && { tuning }),
      ...(ladders.length > 0 && { scaling }),
      ...(warnings.length > 0 && { warnings }),
    };
    for (const warning of warnings) onMessage?.(`warning: ${warning}`);
    if (!session.folder) return results;
    const { comparisonFiles, printedFiles } = await import('../report/comparison-page.js');
    const study = { results, cells, trials, ladders, axis, formulas };
    const printed = pdf ? await printedFiles(study, pointsIn(pdf), onMessage) : {};
    session.folder.publish({ ...comparisonFiles(study), ...printed }, onMessage);
    return results;
  } finally {
    await session.close();
  }
}
