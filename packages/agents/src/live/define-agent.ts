import { parseOptions, type CatalogEntry, type Fields, type Parsed, type Prior } from '#core';
import { PRIOR_FIELDS } from '../priors/prior-options.js';
import { withPrior } from './calibrating.js';
import { PolicyAgent } from './live-agent.js';
import type { Policy, Setting } from './policy.js';

export interface AgentEntry extends CatalogEntry<PolicyAgent> {
  readonly id: string;
}

interface AgentDefinition<Shape extends Fields, Given extends Setting> {
  readonly id: string;
  readonly description: string;
  readonly fields: Shape;
  readonly sweep?: AgentEntry['sweep'];
  readonly shell?: typeof PolicyAgent;
  policy(options: Parsed<Shape>, setting: Given): Policy;
}

/** Defines an agent that never reads the prior. */
export function defineAgent<Shape extends Fields>(
  definition: AgentDefinition<Shape, Setting>,
  readsPrior: boolean = false,
): AgentEntry {
  const { id, description, fields, sweep, shell = PolicyAgent, policy } = definition;
  return {
    id,
    description,
    fields,
    sweep,
    create(given?: object): PolicyAgent {
      const options = parseOptions(id, fields, given);
      return new shell({ id, options, readsPrior, start: (setting) => policy(options, setting) });
    },
  };
}

/** Defines an agent whose policy always has a prior: the environment's, the options', or an estimate. */
export function defineAgentWithPrior<Shape extends Fields>(
  definition: AgentDefinition<Shape, Setting & { prior: Prior }>,
): AgentEntry {
  const policy = (options: Parsed<Fields>, setting: Setting): Policy =>
    withPrior(definition.id, setting, options, (prior) =>
      definition.policy(options as Parsed<Shape>, { ...setting, prior }),
    );
  return defineAgent<Fields>({ ...definition, fields: { ...definition.fields, ...PRIOR_FIELDS }, policy }, true);
}

/** The horizon that a formula uses when the agent is told none. */
export const USUAL_HORIZON: number = 1000;
