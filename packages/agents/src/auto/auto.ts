import { choiceField, withRule } from '#core';
import { defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import { AutoPolicy } from './auto-policy.js';
import { PARTS } from './parts.js';

/** The options of {@link auto}. It has nothing to tune. */
export interface AutoOptions {
  /** Leaves one part out, to measure what that part is worth. */
  readonly without?: 'outliers' | 'shifts' | 'drift' | 'exploration' | 'refits' | 'level' | 'link' | 'returns';
}

export const AUTO: AgentEntry = defineAgent({
  id: 'auto',
  description: 'Is told nothing: it learns its own model, and follows jumps and drift.',
  fields: {
    without: withRule(choiceField('a part to leave out, for an ablation', [...PARTS]), 'nothing is left out'),
  },
  policy: ({ without }, setting) => new AutoPolicy(setting, without),
});

/**
 * `auto`: maximises the mean of any rewards, from clicks to latencies. It learns the function and the noise as it
 * goes, follows jumps and drift, and recognises a function that returns. A level that all points share never enters
 * its choice. It ignores any prior, and its time for a step and its memory are bounded.
 *
 * @example
 * ```ts
 * import { auto } from 'driftgym/agents';
 * import { grid } from 'driftgym/core';
 *
 * const agent = auto();
 * agent.reset({ space: grid({ low: [0], high: [10], points: 11 }), seed: 1 });
 * for (let t = 0; t < 100; t++) {
 *   const action = agent.act();
 *   agent.observe(action, -((action[0] - 7) ** 2));
 * }
 * console.log(agent.best()); // → [ 7 ]
 * ```
 */
export function auto(options?: AutoOptions): LiveAgent {
  return AUTO.create(options);
}
