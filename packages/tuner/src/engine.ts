import { createAdvisor, type Advisor, type OpenActions, type Sealed } from '#agents';
import {
  hashText,
  resumableRandom,
  type ContextFields,
  type Point,
  type RandomState,
  type ResumableRandom,
  type Seed,
} from '#core';
import { Book } from './asks/book.js';
import { openActionsOf } from './asks/open-actions.js';
import { bookFrom, bookOfTickets, storeBook, type StoredBook, type StoredTickets } from './asks/stored-book.js';
import { newSafety, type Basics, type Goal } from './basics.js';
import { newBudget } from './safety/budget.js';
import { Guards, type StoredGuards } from './safety/guards.js';
import { revisedRules, type RuleChanges, type Rules } from './safety/rules.js';
import { newTrial, trialFrom, type Trial, type UnweightedTrial } from './safety/trial.js';
import { Traffic, type TrafficState } from './served-traffic.js';
import type { Entries } from './settings/declaration.js';
import type { Layout } from './settings/layout.js';
import { scaleOf } from './settings/scale.js';
import { emptyTimeline } from './timeline.js';

export interface EngineState extends Omit<Basics, 'trial'> {
  readonly trial?: Trial | UnweightedTrial;
  readonly traffic?: TrafficState;
  readonly entries: Entries;
  readonly random: RandomState;
  readonly policy: Sealed;
  readonly guards?: StoredGuards;
  readonly book?: StoredBook;
  /** In its place before version 3. */
  readonly tickets?: StoredTickets;
  readonly outdated?: number;
}

/** What was learned of retired values is kept from this many updates. */
const MOST_RETIRED = 16;

/**
 * A tuner's state. `serving.ts` and `settling.ts` have the steps that move it. They trust their input, and the same
 * steps always give the same state.
 */
export class Engine {
  policy: Advisor;
  guards: Guards;
  readonly open: OpenActions;
  /** Hears of each row that has just got its outcome. */
  onSettled: ((at: number) => void) | undefined;

  private constructor(
    public layout: Layout,
    readonly basics: Basics,
    readonly random: ResumableRandom,
    readonly book: Book,
    readonly traffic: Traffic,
    guards?: StoredGuards,
  ) {
    this.policy = createAdvisor({ space: layout.space, random, contextFields: basics.fields });
    this.policy.restraint = this.guards = new Guards(layout, basics.rules.guards, guards);
    this.open = openActionsOf(book, (values) => this.layout.placeOf(values));
  }

  /** @param secret - The key of the units' hashes is made of it. */
  static create(
    layout: Layout,
    goal: Goal,
    seed: Seed,
    fields: ContextFields | undefined,
    rules: Rules,
    secret: Seed = seed,
  ): Engine {
    const tag = hashText(JSON.stringify([String(seed), goal, layout.entries])).slice(0, 6);
    const restricted = layout.allowed !== undefined;
    const basics = {
      ...newSafety(rules),
      goal,
      fields,
      tag,
      restricted,
      added: 0,
      failed: 0,
      timeline: emptyTimeline(),
    };
    return new Engine(
      layout,
      basics,
      resumableRandom(seed, 'policy'),
      new Book(hashText(`units ${secret}`)),
      new Traffic(),
    );
  }

  static restore(
    {
      entries,
      random,
      policy,
      guards,
      book,
      tickets,
      outdated = 0,
      traffic,
      trial = newTrial(),
      ...basics
    }: EngineState,
    layoutOf: (entries: Entries) => Layout,
  ): Engine {
    // Every process that reads an older format must come to the same key.
    const key = hashText(`units ${JSON.stringify(random)}`);
    const asks = book ? bookFrom(book, key) : bookOfTickets(tickets as StoredTickets, outdated, key);
    const layout = layoutOf(entries);
    const engine = new Engine(
      layout,
      { ...newSafety(), ...basics, trial: 'periods' in trial ? trial : trialFrom(trial) },
      resumableRandom(0, 'policy', random),
      asks,
      traffic ? new Traffic(traffic) : Traffic.sampledFrom(basics.timeline, layout),
      guards,
    );
    engine.policy.load(policy);
    return engine;
  }

  /** One with the same settings and rules, and nothing learned. It takes the same ids for its own. */
  emptied(seed: Seed): Engine {
    const { goal, fields, rules, tag, restricted } = this.basics;
    const empty = Engine.create(this.layout, goal, seed, fields, rules);
    Object.assign(empty.basics, { tag, restricted });
    return empty;
  }

  /** 1 or −1: the policy maximises. */
  get sign(): number {
    return this.basics.goal === 'maximize' ? 1 : -1;
  }

  /** Whether no reward has been below 0. */
  get hasFloor(): boolean {
    return this.sign > 0 && this.basics.timeline.least >= 0;
  }

  /** Adding 0 keeps a turned zero from being −0, which JSON would not bring back. */
  rewardOf(value: number): number {
    return this.sign * value + 0;
  }

  private move(layout: Layout): void {
    const { layout: old, basics, random } = this;
    const earlier = basics.retired ?? [];
    const retired = earlier.map(({ entries, ...record }) => {
      const scales = entries.map(scaleOf);
      return { record, move: (point: Point) => layout.movedFrom({ scales }, point) };
    });
    const setting = { space: layout.space, random, contextFields: basics.fields };
    const { advisor, left } = this.policy.movedTo(setting, (point) => layout.movedFrom(old, point), retired);
    basics.retired = [...earlier, old]
      .flatMap(({ entries }, i) => (left[i] ? { ...left[i], entries } : []))
      .slice(-MOST_RETIRED);
    Object.assign(this, { layout, policy: advisor });
  }

  /** Starts the comparison with the baseline afresh. */
  restartTrial(): void {
    Object.assign(this.basics, { trial: newTrial(), budget: newBudget(), comparedFrom: this.book.counts.last + 1 });
  }

  update(layout: Layout, changes: RuleChanges): void {
    const { basics, book } = this;
    const old = basics.rules;
    if (layout !== this.layout) this.move(layout);
    const { baseline, guards, wait } = (basics.rules = revisedRules(old, changes));
    this.policy.restraint = this.guards = new Guards(layout, guards, this.guards.save());
    if (JSON.stringify(baseline?.values) !== JSON.stringify(old.baseline?.values)) this.restartTrial();
    if (wait?.ms !== old.wait?.ms) Object.assign(basics.late, { recent: 0, recentInTime: 0, ages: [] });
    if (old.wait && !wait) book.dropWindows();
  }

  save(hasRows: boolean): EngineState {
    const { basics, layout, random, book, guards, policy } = this;
    return {
      ...basics,
      entries: layout.entries,
      random: random.save(),
      book: storeBook(book, hasRows),
      traffic: this.traffic.save(),
      guards: guards.save(),
      policy: policy.save(),
    };
  }
}
