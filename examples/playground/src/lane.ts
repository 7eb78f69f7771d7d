import { tap, type Subscription } from 'rxjs';
import { makeAgent, type LiveAgent } from 'driftgym/agents';
import {
  cumulativeRegret,
  runEpisode,
  type AsyncAgent,
  type Oracle,
  type Point,
  type Preview,
  type Step,
} from 'driftgym/core';
import type { World } from 'driftgym/envs';
import { VISITOR, visitorAgent } from './visitor.js';
import { SHOP, worldOf } from './worlds.js';

/** One agent in its own copy of the world, on the real episode stream, held back until it is asked for a step. */
export class Lane {
  readonly env: World;
  readonly agent: AsyncAgent & Oracle & Partial<Pick<LiveAgent, 'predict'>>;
  readonly steps: Step[] = [];
  readonly regrets: number[] = [];
  /** The function of the last step played, or of the first. */
  truth: Preview;
  /** In the shop: the latest function of members and of guests. */
  readonly byKind: Map<boolean, Preview> | undefined;
  /** Why it has stopped early, if it has. */
  problem: string = '';
  readonly label: string;
  private readonly subscription: Subscription;
  private release: () => void = () => {};
  private settle: (() => void) | undefined;
  private permit: Promise<void> = this.nextPermit();

  constructor(envId: string, agentId: string, seed: number, visitorCode: string) {
    this.label = agentId;
    const env = (this.env = worldOf(envId));
    this.agent = agentId === VISITOR ? visitorAgent(visitorCode, envId) : makeAgent(agentId);
    this.byKind = envId === SHOP ? new Map() : undefined;
    const { agent } = this;
    const held: AsyncAgent & Oracle = {
      name: agent.name,
      reset: (context) => agent.reset(context),
      observe: (action, reward, situation) => agent.observe(action, reward, situation),
      onChangePoint: agent.onChangePoint?.bind(agent),
      act: async (situation): Promise<Point> => {
        await this.permit;
        this.permit = this.nextPermit();
        agent.onTruth?.(this.truth);
        return agent.act(situation);
      },
    };
    this.subscription = runEpisode({ env, agent: held, seed })
      .pipe(
        tap((step) => this.steps.push(step)),
        cumulativeRegret(),
      )
      .subscribe({
        next: (regret) => {
          this.regrets.push(regret);
          this.settle?.();
        },
        error: ({ message }: Error) => {
          this.problem = message;
          this.stop();
        },
      });
    this.truth = env.peek();
    agent.onTruth?.(this.truth);
  }

  private nextPermit(): Promise<void> {
    return new Promise((resolve) => (this.release = resolve));
  }

  step(changeWorld: boolean): Promise<void> {
    // An oracle has already looked ahead. Every lane does so too, so that all the copies draw the same functions.
    this.env.peek();
    if (changeWorld) this.env.changeNow();
    this.truth = this.env.peek();
    this.byKind?.set(this.env.situation?.().context?.member === true, this.truth);
    return new Promise((resolve) => {
      this.settle = resolve;
      this.release();
    });
  }

  stop(): void {
    this.subscription?.unsubscribe();
    this.agent.close?.();
    this.settle?.();
  }
}
