import {
  InputError,
  closingAfter,
  customField,
  flagField,
  functionField,
  integerField,
  numberField,
  parseOptions,
  textField,
  withDefault,
} from '#core';
import { endPython, labeller } from '#loader';
import type { AgentInput } from '#loader/subject';
import { Folder, OUTPUT_FIELDS, type OutputOptions } from '#pages';
import { FILE_FIELDS, type FileOptions } from '#tables';
import type { DecisionColumns } from './decisions/decisions.js';
import { goalOf, withBlanks } from './decisions/meaning.js';
import { readDecisions } from './decisions/read-decisions.js';
import { evaluate, fixedChoicesOf, type Evaluation } from './estimates/evaluation.js';
import { requireFit } from './estimates/overlap.js';
import { openAgent } from './open-agent.js';
import { replay } from './replay.js';

/** The options of {@link evaluateLog}. */
export interface EvaluateOptions extends DecisionColumns, FileOptions, OutputOptions {
  /** Agents to score beside the fixed choices. */
  readonly agents?: readonly AgentInput[];
  /** Whether the rewards are costs. A tuner's own log says so itself. */
  readonly minimize?: boolean;
  /** States that a column with a cost's name is to be made large. */
  readonly maximize?: boolean;
  /** What an empty reward is worth. Default: it is unknown, and the intervals allow for any. */
  readonly blank?: number;
  /** The least and the greatest reward that is possible. Default: those in the log. */
  readonly bounds?: readonly [number, number];
  /** The agents' seed. Default 0. */
  readonly seed?: number;
  /** Hears the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

const FIELDS = {
  ...FILE_FIELDS,
  action: textField("the actions' column"),
  reward: textField("the rewards' column"),
  probability: textField("the probabilities' column"),
  uniform: flagField('all choices were equally likely'),
  context: customField<string[]>(
    'the context',
    'a list of at most 256 column names',
    (names) => Array.isArray(names) && names.length <= 256 && names.every((name) => typeof name === 'string'),
  ),
  time: textField('the column with the time'),
  agents: customField<AgentInput[]>('the agents', 'a list', Array.isArray),
  minimize: flagField('the rewards are costs'),
  maximize: flagField('the rewards are gains'),
  blank: numberField('the worth of an empty reward'),
  unit: textField("the visitors' column"),
  bounds: customField<[number, number]>(
    'the possible rewards',
    'two numbers, the lower first',
    (ends) => Array.isArray(ends) && ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1],
  ),
  seed: withDefault(integerField("the agents' seed", -1e15, 1e15), 0),
  ...OUTPUT_FIELDS,
  onProgress: functionField<(share: number) => void>('progress'),
};

/**
 * Estimates from a log of decisions what other policies would have earned: all that `driftgym evaluate` does.
 *
 * @example
 * ```ts
 * import { evaluateLog } from 'driftgym';
 *
 * const { best } = await evaluateLog('node_modules/driftgym/examples/data/offers.csv');
 * console.log(best); // → always:bundle
 * ```
 */
export async function evaluateLog(path: string, options?: EvaluateOptions): Promise<Evaluation> {
  const {
    agents: inputs = [],
    minimize,
    maximize,
    blank,
    bounds,
    seed,
    out,
    onMessage,
    onProgress,
    ...reading
  } = parseOptions('evaluate', FIELDS, options);
  const { action, reward, probability, uniform, context, time, unit, ...file } = reading;
  if (minimize && maximize) throw new InputError('evaluate takes --minimize or --maximize, and not both');
  const stage =
    (index: number) =>
    (share: number): void =>
      onProgress?.((index + share) / (inputs.length + 2));
  let folder: Folder | undefined;
  try {
    return await closingAfter(async (own) => {
      const players = [];
      for (const input of inputs) players.push(await openAgent(input, own));
      const columns = { action, reward, probability, uniform, context, time, unit };
      const decisions = withBlanks(readDecisions(path, columns, file, stage(0)), blank);
      const goal = goalOf(decisions, minimize, maximize);
      requireFit(decisions, fixedChoicesOf(decisions));
      if (out !== undefined) folder = await Folder.open(out, ['evaluation.html', 'evaluation.json'], onMessage);
      const [agents, unique] = [new Map<string, Int32Array>(), labeller(['logged', 'uniform'])];
      for (const [i, { agent, label }] of players.entries())
        agents.set(unique(label), await replay(agent, decisions, goal === 'maximize' ? 1 : -1, seed, stage(i + 1)));
      const { result, courses } = evaluate(decisions, { goal, bounds, agents, onShare: stage(inputs.length + 1) });
      folder?.publish({
        'evaluation.html': (await import('./evaluation-page.js')).evaluationPage(result, courses, decisions),
        'evaluation.json': `${JSON.stringify(result)}\n`,
      });
      return result;
    });
  } finally {
    folder?.close();
    await endPython();
  }
}
