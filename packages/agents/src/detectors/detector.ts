import {
  InputError,
  isIndependent,
  mostProbablePrior,
  refuseAction,
  requireNumber,
  requirePrior,
  requireSpace,
  type AgentContext,
  type Observation,
  type Point,
  type Prior,
  type Space,
} from '#core';
import { overridePrior, settledPrior, warmUpLength, type PriorOptions } from '../priors/prior-options.js';

/** Watches observations for a change. A plain object will do. */
export interface Detector {
  /** True if it must see only uniformly sampled points. */
  readonly uniformOnly?: boolean;
  /** Forgets everything and starts an episode. */
  reset(context: Pick<AgentContext, 'space' | 'horizon' | 'prior'>): void;
  /** Takes one observation. It returns true on a change, and has then dropped all its data. */
  update(action: Point, reward: number): boolean;
}

/** A detector's rule, once the prior is known. It trusts its input. */
export interface Monitor<State = unknown> {
  readonly uniformOnly: boolean;
  update(action: Point, reward: number): boolean;
  clear(): void;
  save(): State;
  load(state: State): void;
}

/** Makes a rule usable alone: checks input, and with no prior estimates one from the first samples. */
export function standalone(
  name: string,
  uniformOnly: boolean,
  options: PriorOptions,
  build: (space: Space, prior: Prior) => Monitor,
): Detector {
  let space: Space | undefined;
  let monitor: Monitor | undefined;
  let waiting: Observation[] = [];
  return {
    uniformOnly,
    reset(context): void {
      requireSpace(name, context?.space);
      if (context.prior) requirePrior(name, context.prior, context.space.dimension);
      const prior = settledPrior(name, context, options);
      [space, monitor, waiting] = [context.space, prior && build(context.space, prior), []];
    },
    update(action: Point, reward: number): boolean {
      if (!space) throw new InputError(`${name}: call reset({ space }) first`);
      if (!space.contains(action)) refuseAction(name, space, action);
      requireNumber(name, 'reward', reward);
      if (monitor) return monitor.update(action.slice(), reward);
      waiting = [...waiting, { action: action.slice(), reward }].slice(-warmUpLength(space));
      const estimate =
        waiting.length === warmUpLength(space) && mostProbablePrior(space, isIndependent(space), [waiting]);
      if (!estimate) return false;
      const ready = (monitor = build(space, overridePrior(estimate, options)));
      return waiting.map((seen) => ready.update(seen.action, seen.reward)).includes(true);
    },
  };
}

/** Lets anyone's detector stand where a built-in rule does. It cannot be stored. */
export function monitorOf(detector: Detector, context: Parameters<Detector['reset']>[0]): Monitor<undefined> {
  const clear = (): void => detector.reset(context);
  clear();
  return {
    uniformOnly: detector.uniformOnly ?? false,
    update: (action, reward) => Boolean(detector.update(action.slice(), reward)),
    clear,
    save: () => undefined,
    load: clear,
  };
}
