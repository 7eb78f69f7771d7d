import type { AsyncAgent, Environment, Prior, StepResult } from '../contracts.js';
import { refuse } from '../input/errors.js';
import { LIMITS, requireCount, requireNumber } from '../input/limits.js';
import { hasMethods, refuseUnknown } from '../input/options.js';
import { KERNEL, requireKernelFits } from '../kernels/kernel.js';
import { SPACE_RULE, isSpace, type Space } from '../spaces/space.js';
import { requireContextFields } from './situation.js';

export function requirePrior(owner: string, prior: Prior, dimension: number): void {
  if (!KERNEL.schema.safeParse(prior?.kernel).success) refuse(owner, 'prior.kernel', KERNEL.rule, prior?.kernel);
  requireKernelFits(owner, prior.kernel, dimension);
  requireNumber(owner, 'prior.mean', prior.mean ?? 0);
  requireNumber(owner, 'prior.noise', prior.noise);
  if (prior.noise < 0) refuse(owner, 'prior.noise', 'at least 0', prior.noise);
  refuseUnknown(`${owner}'s prior`, prior, ['kernel', 'noise', 'mean']);
}

export function requireSpace(owner: string, space: unknown): asserts space is Space {
  if (!isSpace(space)) refuse(owner, 'space', SPACE_RULE, space);
}

export function requireAgent(owner: string, value: unknown): asserts value is AsyncAgent {
  if (!hasMethods(value, 'reset', 'act', 'observe')) {
    refuse(owner, 'an agent', 'an object with a name and the methods reset, act and observe', value);
  }
  const { name, supports } = value as AsyncAgent;
  if (typeof name !== 'string' || name === '') refuse(owner, "an agent's name", 'a string that is not empty', name);
  if (supports === undefined) return;
  if (
    !Array.isArray(supports) ||
    supports.length === 0 ||
    supports.some((kind) => !['grid', 'finite', 'box'].includes(kind))
  ) {
    refuse(owner, 'supports', "a list of some of 'grid', 'finite' and 'box'", supports);
  }
}

export function requireEnvironment(owner: string, value: unknown): asserts value is Environment {
  if (!hasMethods(value, 'reset', 'step')) {
    refuse(owner, 'an environment', 'an object with a space, a horizon and the methods reset and step', value);
  }
  const { space, horizon, prior, contextFields } = value as Environment;
  requireSpace(owner, space);
  requireCount(owner, 'horizon', horizon, LIMITS.horizon);
  if (prior !== undefined) requirePrior(owner, prior, space.dimension);
  requireContextFields(owner, 'contextFields', contextFields);
}

export function requireSupport({ name, supports }: AsyncAgent, space: Space): void {
  if (supports && !supports.includes(space.kind)) refuse(name, 'the space', `a ${supports.join(' or a ')}`, space.kind);
}

export function requireStepResult(result: StepResult): void {
  if (!result?.truth) refuse('step', 'the result', '{ reward, done, truth }', result);
  const { meanReward, bestReward, segment } = result.truth;
  requireNumber('step', 'reward', result.reward);
  requireNumber('step', 'truth.meanReward', meanReward);
  requireNumber('step', 'truth.bestReward', bestReward);
  if (!Number.isInteger(segment) || segment < 0) refuse('step', 'truth.segment', 'a whole number ≥ 0', segment);
  if (meanReward - bestReward > 1e-12 * (Math.abs(meanReward) + Math.abs(bestReward))) {
    refuse('step', 'truth.bestReward', `at least meanReward (${meanReward}), or regret would be negative`, bestReward);
  }
}
