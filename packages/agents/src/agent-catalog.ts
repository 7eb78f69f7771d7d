import { createFrom, kernelFromSpec, listCatalog, lookUp, type Catalog, type Listing, type Oracle } from '#core';
import { AD_SWITCH } from './arms/adaptive/ad-switch.js';
import { ADR_BANDIT } from './arms/adaptive/adr-bandit.js';
import { BOB } from './arms/adaptive/bob.js';
import { MASTER } from './arms/adaptive/master.js';
import { ARM_RIVALS } from './arms/arm-rivals.js';
import { EXP3_S } from './arms/exp3.js';
import { FORGETFUL_RIVALS } from './arms/forgetful.js';
import { HOO } from './arms/hoo.js';
import { KL_RIVALS } from './arms/kl-ucb.js';
import { THOMPSON } from './arms/thompson.js';
import { AUTO } from './auto/auto.js';
import { BASELINES } from './baselines.js';
import { GP_RIVALS } from './gp/gp-rivals.js';
import { PAPER_AGENTS } from './gp/paper-agents.js';
import { W_DBO } from './gp/w-dbo.js';
import { LINEAR_RIVALS } from './linear/linear-rivals.js';
import type { LiveAgent, PolicyAgent, StoredAgent } from './live/live-agent.js';
import { unseal, type Snapshot } from './live/snapshot.js';

const CATALOG: Catalog<PolicyAgent> = Object.fromEntries(
  [
    AUTO,
    ...PAPER_AGENTS,
    ...GP_RIVALS,
    W_DBO,
    ...ARM_RIVALS,
    ...FORGETFUL_RIVALS,
    EXP3_S,
    THOMPSON,
    ...KL_RIVALS,
    HOO,
    AD_SWITCH,
    ADR_BANDIT,
    BOB,
    MASTER,
    ...LINEAR_RIVALS,
    ...BASELINES,
  ].map((entry) => [entry.id, entry]),
);

/**
 * Creates a built-in agent by its id. The factory of the same name has the types of its options.
 *
 * @example
 * ```ts
 * import { makeAgent } from 'driftgym/agents';
 *
 * console.log(makeAgent('sw-gp-ucb', { window: 200 }).name); // → sw-gp-ucb
 * ```
 */
export function makeAgent(id: string, options?: object): LiveAgent & Oracle {
  return createFrom('makeAgent', 'agent', CATALOG, id, options);
}

/** Describes every agent id and its options. */
export function listAgents(): Listing[] {
  return listCatalog(CATALOG);
}

/**
 * Continues an agent from its snapshot. It needs no `reset`. A damaged or newer snapshot is refused.
 *
 * @example
 * ```ts
 * import { auto, restoreAgent } from 'driftgym/agents';
 * import { independentArms } from 'driftgym/core';
 *
 * const agent = auto();
 * agent.reset({ space: independentArms(3), seed: 1 });
 * const copy = restoreAgent(JSON.parse(JSON.stringify(agent.snapshot())));
 * console.log(copy.act()[0] === agent.act()[0]); // → true
 * ```
 */
export function restoreAgent(snapshot: Snapshot): LiveAgent & Oracle {
  const stored = unseal(snapshot) as StoredAgent;
  const { kernel, ...rest } = stored.options;
  const options = kernel ? { ...rest, kernel: kernelFromSpec(kernel) } : rest;
  // Snapshots up to format 4 may have this name for the part.
  if ('without' in options && options.without === 'patrol') options.without = 'exploration';
  return lookUp('agent', CATALOG, snapshot.agent).create(options).resume(stored);
}
