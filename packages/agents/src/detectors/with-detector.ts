import {
  hasMethods,
  parseOptions,
  refuse,
  refuseAction,
  requireAgent,
  type Agent,
  type AgentContext,
  type Point,
  type Seed,
  type Situation,
} from '#core';
import { PolicyAgent } from '../live/live-agent.js';
import { IGNORANT, type Choice, type Policy, type Setting } from '../live/policy.js';
import { monitorOf, type Detector } from './detector.js';
import { EXPLORATION_RATE, Restarting } from './restarting.js';

/** The options of {@link withDetector}. */
export interface WithDetectorOptions {
  /**
   * ξ ≥ 0: a uniform point is played while |U| ≤ ξ·√|H|. Default √3 for a detector that needs uniform samples;
   * otherwise none are played.
   */
  readonly explorationRate?: number;
}

const situationAt = (time: number | undefined): Situation | undefined => (time === undefined ? undefined : { time });

function policyOf(agent: Agent, { random, ...context }: Setting): Policy<undefined> {
  const nextSeed = (): Seed => `${random()} ${random()}`;
  const forget = (): void => agent.reset({ ...context, seed: nextSeed() } satisfies AgentContext);
  const choose = (time?: number): Choice => {
    const action = agent.act(situationAt(time));
    if (!context.space.contains(action))
      refuseAction(`${agent.name} (inside withDetector, which takes no promises)`, context.space, action);
    return { action: action.slice(), exploring: false };
  };
  forget();
  return {
    choose: (_, time) => choose(time),
    learn: ({ action, reward, time }) => Boolean(agent.observe(action, reward, situationAt(time))?.changeDetected),
    forget,
    best: (): Point => choose().action,
    predict: () => IGNORANT,
    save: () => undefined,
    load: forget,
  };
}

/**
 * Puts a detector around any agent whose methods return no promises: on an alarm, the agent is reset.
 * The agent also observes the uniform points that are played for the detector.
 */
export function withDetector(agent: Agent, detector: Detector, options?: WithDetectorOptions): Agent {
  requireAgent('withDetector', agent);
  if (!hasMethods(detector, 'reset', 'update'))
    refuse('withDetector', 'detector', 'an object with reset and update', detector);
  const parsed = parseOptions('withDetector', { explorationRate: EXPLORATION_RATE }, options);
  const { explorationRate = detector.uniformOnly ? Math.sqrt(3) : undefined } = parsed;
  const shell = new PolicyAgent({
    id: `${agent.name}+detector`,
    options: {},
    readsPrior: true,
    start(setting: Setting): Policy {
      const { space, horizon, prior, random } = setting;
      const monitor = monitorOf(detector, { space, horizon, prior });
      return new Restarting(policyOf(agent, setting), {
        explorationRate,
        monitor,
        sampleUniform: () => space.sample(random),
      });
    },
  });
  return {
    name: shell.name,
    supports: agent.supports,
    reset: (context) => shell.reset(context),
    act: (situation) => shell.act(situation),
    observe: (action, reward, situation) => shell.observe(action, reward, situation),
    close: () => agent.close?.(),
  };
}
