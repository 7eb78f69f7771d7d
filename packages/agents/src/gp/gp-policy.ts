import type { Model, Point, Prediction } from '#core';
import { actionsOf, type Choice, type OpenActions, type Outcome, type Policy } from '../live/policy.js';

/** A rule for choosing. `count` is the number of observations since the model was last emptied. */
export type ChoiceRule = (count: number, pending: readonly Choice[]) => Point;

/** A rule for forgetting: how an observation enters the model. */
export interface Memory {
  /** Returns true if it concluded that the world changed, and started again from this observation. */
  absorb(outcome: Outcome, count: number): boolean | void;
  /** What it keeps beside the model. */
  readonly recent?: Outcome[];
  readonly tally?: Record<string, number>;
  /** The tally with which a snapshot that has none goes on as its writer would have. */
  readonly untallied?: Record<string, number>;
}

interface GpState {
  count: number;
  engine: unknown;
  recent?: Outcome[];
  tally?: Record<string, number>;
}

/** Plays the maximiser of μ + √β · σ. */
export function upperBound(model: Model, beta: (count: number) => number): ChoiceRule {
  return (count, pending) =>
    model.maximise(Math.sqrt(beta(count)), pending.length > 0 ? actionsOf(pending) : undefined);
}

export function keepAll(model: Model): Memory {
  return { absorb: ({ action, reward }) => model.observe(action, reward) };
}

/** Every GP agent: a model, a rule for choosing and a rule for forgetting. */
export class GpPolicy implements Policy<GpState> {
  private count: number = 0;

  constructor(
    private readonly model: Model,
    private readonly chooser: ChoiceRule,
    private readonly memory: Memory = keepAll(model),
  ) {}

  choose(open: OpenActions): Choice {
    return { action: this.chooser(this.count, open.recent()), exploring: false };
  }

  learn(outcome: Outcome): boolean {
    const changed = this.memory.absorb(outcome, this.count) === true;
    this.count = changed ? 1 : this.count + 1;
    return changed;
  }

  forget(): void {
    this.count = 0;
    this.memory.recent?.splice(0);
    this.model.clear();
  }

  best(): Point {
    return this.model.best();
  }

  predict(point: Point): Prediction {
    return this.model.predict(point);
  }

  save(): GpState {
    return {
      count: this.count,
      engine: this.model.engine.save(),
      recent: this.memory.recent,
      tally: this.memory.tally,
    };
  }

  load({ count, engine, recent = [], tally }: GpState): void {
    Object.assign(this.memory.tally ?? {}, tally ?? this.memory.untallied);
    this.count = count;
    this.model.engine.load(engine);
    for (const outcome of recent) this.memory.recent?.push(outcome);
  }
}
