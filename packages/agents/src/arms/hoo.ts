import {
  customField,
  hasMethods,
  integerField,
  numberField,
  parseOptions,
  withDefault,
  withRule,
  type Prior,
} from '#core';
import { monitorOf, type Detector, type Monitor } from '../detectors/detector.js';
import { GLR_FIELDS, glrMonitor } from '../detectors/glr.js';
import { PAPER_DETECTOR_FIELDS, PaperMonitor } from '../detectors/paper-detector.js';
import { EXPLORATION_RATE, Restarting } from '../detectors/restarting.js';
import { USUAL_HORIZON, defineAgentWithPrior, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import type { Policy, Setting } from '../live/policy.js';
import type { PriorOptions } from '../priors/prior-options.js';
import { CellTree } from './cell-tree.js';

/** The options of {@link hoo}. A cell's bonus at depth h is g·√(2·ln T / count) + ν·scale·ρʰ. */
export interface HooOptions extends PriorOptions {
  /** ν ≥ 0, in units of the prior's scale. Default 4. */
  readonly variation?: number;
  /** ρ in (0, 1). Default 0.5^(1/d). */
  readonly shrinkage?: number;
  /** The greatest depth, from 1 to 40. Default 7 on a line, and otherwise 12. */
  readonly maxDepth?: number;
  /** What restarts it: `'glr'` (the default), `'paper'`, `'none'` or any detector. Only names survive a snapshot. */
  readonly detector?: 'glr' | 'paper' | 'none' | Detector;
  /** ξ ≥ 0: a uniform point is played while |U| ≤ ξ·√|H|. Default √3 if the detector needs them, else none. */
  readonly explorationRate?: number;
}

type DetectorChoice = NonNullable<HooOptions['detector']>;

function monitorFor(
  detector: DetectorChoice,
  { space, horizon, prior }: Setting & { prior: Prior },
): Monitor | undefined {
  if (detector === 'none') return undefined;
  if (detector === 'glr') return glrMonitor(space, prior, GLR_FIELDS.delta.fallback);
  if (detector === 'paper') return new PaperMonitor(space, prior, parseOptions('hoo', PAPER_DETECTOR_FIELDS));
  return monitorOf(detector, { space, horizon, prior });
}

export const HOO: AgentEntry = defineAgentWithPrior({
  id: 'hoo',
  description: 'A tree of nested cells with optimistic bounds and no GP, restarted by a detector.',
  sweep: { variation: [1, 2, 4, 8, 16], shrinkage: [0.3, 0.5, 0.7, 0.85] },
  fields: {
    variation: withDefault(numberField("ν, in units of the prior's scale", { min: 0 }), 4),
    shrinkage: withRule(
      numberField('ρ, by which the variation shrinks at each depth', { above: 0, below: 1 }),
      '0.5^(1/d)',
    ),
    maxDepth: withRule(integerField('the greatest depth', 1, 40), '7 on a line, else 12'),
    detector: withDefault(
      customField<DetectorChoice>(
        'what restarts it',
        'glr, paper, none or a detector',
        (value) => ['glr', 'paper', 'none'].includes(value as string) || hasMethods(value, 'reset', 'update'),
      ),
      'glr',
    ),
    explorationRate: withRule(EXPLORATION_RATE, "√3 with the paper's detector, or else 0"),
  },
  policy(options, setting): Policy {
    const { space, prior, random, horizon = USUAL_HORIZON } = setting;
    const { shrinkage = 0.5 ** (1 / space.dimension), maxDepth = space.dimension === 1 ? 7 : 12 } = options;
    const variation = options.variation * Math.sqrt(prior.kernel.variance);
    const bonus = (depth: number, count: number): number =>
      prior.noise * Math.sqrt((2 * Math.log(horizon)) / count) + variation * shrinkage ** depth;
    const monitor = monitorFor(options.detector, setting);
    const { explorationRate = monitor?.uniformOnly ? Math.sqrt(3) : undefined } = options;
    const tree = new CellTree(space, random, { noise: prior.noise, bonus, maxDepth });
    return new Restarting(tree, { explorationRate, monitor, sampleUniform: () => space.sample(random) });
  },
});

/** `hoo` (Bubeck and others): a tree of nested cells with optimistic bounds, restarted by any detector. */
export function hoo(options?: HooOptions): LiveAgent {
  return HOO.create(options);
}
