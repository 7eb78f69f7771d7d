import {
  integerField,
  parseOptions,
  requireEnvironment,
  required,
  situationOf,
  withRule,
  wrapping,
  type Environment,
  type Field,
  type Observation,
  type Point,
  type StepResult,
} from '#core';

/** The options of {@link delayRewards}. */
export interface DelayOptions {
  /** How many steps each reward is held back: from 0 to 1,000,000. */
  readonly steps: number;
}

export const DELAY: Field<number> = withRule(integerField('the steps by which rewards come late', 0, 1_000_000), '0');

/** Shows the agent each reward, with the action that earned it, some steps late. The last few never arrive. */
export function delayRewards(env: Environment, options: DelayOptions): Environment {
  requireEnvironment('delayRewards', env);
  const parsed = parseOptions('delayRewards', { steps: DELAY }, options);
  const steps = required('delayRewards', 'steps', parsed.steps);
  const held = new Map<number, readonly Observation[]>();
  let t = 0;
  return wrapping<Environment>(env, {
    space: env.space,
    horizon: env.horizon,
    prior: env.prior,
    peek: env.peek?.bind(env),
    contextFields: env.contextFields,
    situation: env.situation?.bind(env),
    close: () => env.close?.(),
    reset(start): void {
      env.reset(start);
      held.clear();
      t = 0;
    },
    step(action: Point): StepResult {
      const situation = situationOf('situation', env.situation?.(), env);
      const result = env.step(action);
      held.set(
        ++t + steps,
        result.feedback ?? [{ action: action.slice(), reward: result.reward, ...(situation && { situation }) }],
      );
      const feedback = held.get(t) ?? [];
      held.delete(t);
      return { ...result, feedback };
    },
  });
}
