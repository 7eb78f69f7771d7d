import { ServicePolicy, type Choice, type ServiceState } from '#agents';
import { hashText, resumableRandom, type Point, type RandomState, type ResumableRandom, type Seed } from '#core';
import type { Receipt } from './contract.js';
import type { Entries, Value } from './settings/declaration.js';
import type { Layout } from './settings/layout.js';
import { Tickets, type TicketsState } from './tickets.js';
import { emptyTimeline, noteChange, noteValue, type Timeline } from './timeline.js';

export type Goal = 'minimize' | 'maximize';

export interface Proposal extends Choice {
  readonly values: readonly Value[];
}

interface Basics {
  readonly goal: Goal;
  /** Begins each id, so that another tuner's ids are not taken for its own. */
  readonly tag: string;
  /** Whether it has ever had a rule for forbidden settings. */
  restricted: boolean;
  added: number;
  failed: number;
  /** Asks up to this number were made before the last change, and their values describe a world that is gone. */
  outdated: number;
  readonly timeline: Timeline;
}

export interface EngineState extends Basics {
  readonly entries: Entries;
  readonly random: RandomState;
  readonly tickets: TicketsState;
  readonly policy: ServiceState;
}

const QUIET: Receipt = Object.freeze({ changeDetected: false });
const ALARM: Receipt = Object.freeze({ changeDetected: true });
const IGNORED: Receipt = Object.freeze({ changeDetected: false, ignored: true });

/** A tuner's state and the steps that move it. It trusts its input, and the same steps always give the same state. */
export class Engine {
  readonly tickets: Tickets = new Tickets();
  policy: ServicePolicy;
  /** The last action's values, since most actions are held for a while. */
  private last: Proposal | undefined;

  private constructor(
    public layout: Layout,
    readonly basics: Basics,
    private readonly random: ResumableRandom,
  ) {
    this.policy = new ServicePolicy({ space: layout.space, random }, undefined);
  }

  static create(layout: Layout, goal: Goal, seed: Seed): Engine {
    const tag = hashText(JSON.stringify([String(seed), goal, layout.entries])).slice(0, 6);
    const basics = {
      goal,
      tag,
      restricted: layout.allowed !== undefined,
      added: 0,
      failed: 0,
      outdated: 0,
      timeline: emptyTimeline(),
    };
    return new Engine(layout, basics, resumableRandom(seed, 'policy'));
  }

  static restore(
    { entries, random, tickets, policy, ...basics }: EngineState,
    layoutOf: (entries: Entries) => Layout,
  ): Engine {
    const engine = new Engine(layoutOf(entries), basics, resumableRandom(0, 'policy', random));
    engine.policy.load(policy);
    engine.tickets.load(tickets);
    engine.tickets.place((values) => engine.layout.pointOf(values));
    return engine;
  }

  /** 1 or −1: the policy maximises. */
  get sign(): number {
    return this.basics.goal === 'maximize' ? 1 : -1;
  }

  /** @param unissued - Proposals that have no ticket yet. */
  propose(unissued?: readonly Choice[]): Proposal {
    const { action, exploring } = this.policy.choose(this.tickets.pending(this.basics.outdated, unissued));
    if (this.last?.action !== action || this.last.exploring !== exploring)
      this.last = { action, exploring, values: this.layout.valuesAt(action) };
    return this.last;
  }

  /** Opens an ask that another process proposed. */
  follow(values: readonly Value[], exploring: boolean): number {
    const action = this.layout.pointOf(values);
    if (action) this.policy.follow(this.tickets.pending(this.basics.outdated), { action, exploring });
    return this.tickets.issue(values, action, exploring);
  }

  private learn(action: Point, value: number, exploring: boolean, number: number | undefined, time?: number): Receipt {
    // Adding 0 keeps a turned zero from being −0, which JSON would not bring back.
    const reward = this.sign * value + 0;
    if (!this.policy.learn({ action, reward, exploring, asked: number !== undefined })) return QUIET;
    this.basics.outdated = number ?? this.tickets.asked;
    noteChange(this.basics.timeline, time);
    return ALARM;
  }

  tell(number: number, value: number, time?: number): Receipt {
    const ticket = this.tickets.redeem(number);
    if (!ticket) return IGNORED;
    noteValue(this.basics.timeline, ticket.values, value);
    if (!ticket.action) return QUIET;
    if (number > this.basics.outdated) return this.learn(ticket.action, value, ticket.exploring, number, time);
    this.policy.settle(ticket.action);
    return QUIET;
  }

  fail(number: number): Receipt {
    const ticket = this.tickets.redeem(number);
    if (!ticket) return IGNORED;
    this.basics.failed++;
    if (ticket.action) this.policy.fail(ticket.action);
    return QUIET;
  }

  add(values: readonly Value[], value: number, time?: number): Receipt {
    this.basics.added++;
    noteValue(this.basics.timeline, values, value);
    const action = this.layout.pointOf(values);
    return action ? this.learn(action, value, false, undefined, time) : QUIET;
  }

  update(layout: Layout): void {
    const old = this.layout;
    const policy = new ServicePolicy({ space: layout.space, random: this.random }, undefined);
    policy.inherit(this.policy.save(), (point) => layout.movedFrom(old, point));
    Object.assign(this, { layout, policy, last: undefined });
    this.tickets.place((values) => layout.pointOf(values));
  }

  save(): EngineState {
    const { basics, layout, random, tickets, policy } = this;
    return {
      ...basics,
      entries: layout.entries,
      random: random.save(),
      tickets: tickets.save(),
      policy: policy.save(),
    };
  }
}
