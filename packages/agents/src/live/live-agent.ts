import {
  InputError,
  LIMITS,
  refuseAction,
  refuseUnknown,
  requireContextFields,
  requireCount,
  requireNumber,
  requirePoint,
  requirePrior,
  requireSeed,
  requireSpace,
  resumableRandom,
  situationOf,
  spaceFromSpec,
  specOfSpace,
  type Agent,
  type AgentContext,
  type ContextFields,
  type Kernel,
  type KernelSpec,
  type Point,
  type Prediction,
  type RandomState,
  type Report,
  type ResumableRandom,
  type Situation,
  type SpaceSpec,
} from '#core';
import { restorePrior, storeKernel, storePrior, type StoredPrior } from '../priors/stored-prior.js';
import type { Ledger } from './ledger.js';
import type { Policy, Setting } from './policy.js';
import { seal, type Snapshot } from './snapshot.js';
import { ledgerFrom, storeLedger, type StoredLedger } from './stored-ledger.js';

/**
 * A built-in agent. Rewards may come late, out of order or never, several actions may be out at once, and
 * `observe` also takes points that the agent never proposed. A rejected call changes nothing.
 */
export interface LiveAgent extends Agent {
  /** Learns the reward of any point of the space. */
  observe(action: Point, reward: number, situation?: Situation): Report;
  /** The point that it now believes best. */
  best(): Point;
  /** What it believes of the mean reward at a point. With nothing to go on, the variance is `Infinity`. */
  predict(point: Point): Prediction;
  /** Its whole state, from which {@link restoreAgent} continues exactly. */
  snapshot(): Snapshot;
}

export interface Recipe {
  readonly id: string;
  readonly options: { readonly kernel?: Kernel; readonly detector?: unknown };
  /** If false, the prior is never so much as read, and results say that the agent was told nothing. */
  readonly readsPrior: boolean;
  start(setting: Setting): Policy;
}

export interface StoredAgent {
  options: { kernel?: KernelSpec };
  space: SpaceSpec;
  horizon?: number;
  prior?: StoredPrior;
  contextFields?: ContextFields;
  random: RandomState;
  ledger: StoredLedger;
  policy: unknown;
}

interface Run extends Setting {
  readonly random: ResumableRandom;
  readonly policy: Policy;
  readonly ledger: Ledger;
}

/** A stale ticket whose own reward was lost swallows a fresh one, so their number is bounded more tightly. */
const MOST_STALE = 256;
const QUIET: Report = Object.freeze({ changeDetected: false });
const ALARM: Report = Object.freeze({ changeDetected: true });

/** What all built-in agents share: checks of input, the ledger of open actions, and snapshots. */
export class PolicyAgent implements LiveAgent {
  readonly name: string;
  private current: Run | undefined;

  constructor(private readonly recipe: Recipe) {
    this.name = recipe.id;
  }

  protected get run(): Run {
    if (this.current) return this.current;
    throw new InputError(`${this.name}: call reset({ space, seed }) first`);
  }

  reset(context: AgentContext): void {
    const space = context?.space;
    requireSpace(this.name, space);
    refuseUnknown(`${this.name}.reset`, context, ['space', 'seed', 'horizon', 'prior', 'contextFields']);
    const { horizon, seed } = context;
    const prior = this.recipe.readsPrior ? context.prior : undefined;
    requireSeed(this.name, seed);
    if (horizon !== undefined) requireCount(this.name, 'horizon', horizon, LIMITS.horizon);
    if (prior !== undefined) requirePrior(this.name, prior, space.dimension);
    requireContextFields(this.name, 'contextFields', context.contextFields);
    const fields = context.contextFields && { contextFields: { ...context.contextFields } };
    const setting = { space, horizon, prior, ...fields, random: resumableRandom(seed, 'policy') };
    this.current = { ...setting, policy: this.recipe.start(setting), ledger: ledgerFrom() };
  }

  act(given?: Situation): Point {
    const { policy, ledger } = this.run;
    const situation = situationOf(this.name, given, this.run);
    const { action, exploring } = policy.choose(ledger, situation);
    ledger.issue(action, exploring, situation);
    return action.slice();
  }

  observe(action: Point, reward: number, given?: Situation): Report {
    const { space, policy, ledger } = this.run;
    const arm = space.kind === 'box' ? Number(space.contains(action)) - 1 : space.indexOf(action);
    if (arm < 0) refuseAction(this.name, space, action);
    requireNumber(this.name, 'reward', reward);
    const situation = situationOf(this.name, given, this.run);
    const point = space.kind === 'box' ? space.nearest(action) : space.point(arm);
    const ticket = ledger.oldestFor(point, space.kind === 'box');
    const outcome = {
      action: ticket?.action ?? point,
      reward,
      exploring: ticket?.exploring ?? false,
      since: ticket?.since,
      delay: ticket && ledger.ended - ticket.since,
      time: situation?.time ?? ticket?.time,
      context: situation?.context ?? ticket?.context,
      available: situation?.available,
    };
    ledger.redeem(ticket);
    const isStale = ticket && ticket.number <= ledger.counts.outdated;
    if (isStale) policy.settle?.(outcome);
    if (isStale || !policy.learn(outcome)) return QUIET;
    this.outdate();
    return ALARM;
  }

  /** Takes back its last action, which was never played, so that it waits for no reward. */
  withdraw(): void {
    this.run.ledger.withdraw();
    this.run.policy.withdraw?.();
  }

  /** Rewards from before a change describe a function that is gone. */
  protected outdate(): void {
    const { ledger } = this.run;
    ledger.keepNewest(MOST_STALE);
    ledger.counts.outdated = ledger.counts.taken;
  }

  best(): Point {
    return this.run.policy.best().slice();
  }

  predict(point: Point): Prediction {
    requirePoint(this.name, 'point', point, this.run.space.dimension);
    const { mean, variance } = this.run.policy.predict(point);
    return { mean, variance };
  }

  snapshot(): Snapshot {
    const { space, horizon, prior, contextFields, random, ledger, policy } = this.run;
    const { options } = this.recipe;
    if (typeof options.detector === 'object') {
      throw new InputError(
        "snapshot: a detector object is code and cannot be stored; name it instead, as in detector: 'glr'",
      );
    }
    const stored: StoredAgent = {
      options: { ...options, kernel: options.kernel && storeKernel(options.kernel) },
      space: specOfSpace(space),
      horizon,
      prior: storePrior(prior),
      contextFields,
      random: random.save(),
      ledger: storeLedger(ledger),
      policy: policy.save(),
    };
    return seal(this.name, stored);
  }

  resume(stored: StoredAgent): this {
    const setting = {
      space: spaceFromSpec(stored.space),
      horizon: stored.horizon,
      prior: restorePrior(stored.prior),
      contextFields: stored.contextFields,
      random: resumableRandom(0, 'policy', stored.random),
    };
    const policy = this.recipe.start(setting);
    policy.load(stored.policy);
    this.current = { ...setting, policy, ledger: ledgerFrom(stored.ledger) };
    return this;
  }
}

/** An agent that is told each change-point, and forgets there. */
export class ChangePointOracle extends PolicyAgent {
  onChangePoint(): void {
    this.run.policy.forget();
    this.outdate();
  }
}
