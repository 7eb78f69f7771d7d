import { Observable, type Subscriber } from 'rxjs';
import type {
  AsyncAgent,
  Environment,
  Observation,
  Oracle,
  Report,
  Situation,
  Step,
  StepResult,
} from '../contracts.js';
import { InputError, messageOf, show } from '../input/errors.js';
import { refuseUnknown } from '../input/options.js';
import { warnOnce } from '../input/warnings.js';
import { deriveSeed, requireSeed, type Seed } from '../random/random.js';
import { refuseAction, type Point } from '../spaces/space.js';
import { claim, sharingError, type Claimant } from './claims.js';
import { metricsIn, misspeltReport } from './reports.js';
import { requireOnOffer, situationOf } from './situation.js';
import { requireAgent, requireEnvironment, requireStepResult, requireSupport } from './validate.js';

/** The arguments of {@link runEpisode}. */
export interface EpisodeOptions {
  /** The world. */
  readonly env: Environment;
  /** The strategy. Its methods may return promises. */
  readonly agent: AsyncAgent & Oracle;
  /** The environment gets this seed. The agent gets a hash of it, from which it cannot rebuild the world. */
  readonly seed: Seed;
}

/** An episode failed. `cause` is what was thrown. */
export class EpisodeError extends Error {
  /** Always `'EpisodeError'`. */
  override readonly name: string = 'EpisodeError';

  /** Describes a failure by where it happened. */
  constructor(
    /** Whose call threw, or returned something invalid. */
    readonly source: 'agent' | 'environment',
    /** The agent's name. */
    readonly agent: string,
    /** The episode's seed. */
    readonly seed: Seed,
    /** The step, from 1, or 0 during reset. */
    readonly step: number,
    cause: unknown,
  ) {
    const who = source === 'agent' ? `agent ${show(agent)}` : `the environment of agent ${show(agent)}`;
    super(`${who} failed on seed ${seed} ${step > 0 ? `at step ${step}` : 'in reset'}: ${messageOf(cause)}`, { cause });
  }
}

function isPromise<Value>(value: Value | PromiseLike<Value>): value is PromiseLike<Value> {
  return typeof (value as PromiseLike<Value> | undefined)?.then === 'function';
}

const MOST_REPORTS_SEARCHED = 2000;

/** The state of one subscription. */
class Episode implements Claimant {
  isBusy: boolean = true;
  private displaced: boolean = false;
  private source: EpisodeError['source'] = 'environment';
  private t: number = 0;
  private segment: number = 0;
  private reportsSearched: number = 0;
  /** Those of the step under way. Late rewards may bring several reports. */
  private metrics: Step['metrics'];

  constructor(
    private readonly options: EpisodeOptions,
    private readonly subscriber: Subscriber<Step>,
  ) {}

  displace(): void {
    this.displaced = true;
  }

  /** Awaits only real promises, so an ordinary agent's whole episode runs inside `subscribe`. */
  async run(): Promise<void> {
    const { agent, env, seed } = this.options;
    const { subscriber } = this;
    try {
      env.reset({ seed });
      this.source = 'agent';
      const { space, horizon, prior, contextFields } = env;
      const fields = contextFields && { contextFields: { ...contextFields } };
      const started = agent.reset({ space, horizon, seed: deriveSeed(seed, 'agent'), prior, ...fields });
      if (isPromise(started)) await started;
      for (let done = false; !done && !subscriber.closed;) {
        if (this.displaced) return subscriber.error(sharingError('agent or the environment'));
        this.isBusy = true;
        const t = ++this.t;
        if (agent.onChangePoint || agent.onTruth) this.tellOracle();
        const situation = this.situation();
        const proposal = agent.act(situation);
        const chosen = isPromise(proposal) ? await proposal : proposal;
        if (subscriber.closed) return;
        if (!space.contains(chosen)) refuseAction('act', space, chosen);
        requireOnOffer('act', space, situation, chosen);
        // The agent may reuse its array.
        const action = chosen.slice();
        const result = this.play(action);
        const { reward, feedback, truth } = result;
        const said = feedback ? this.deliver(feedback, 0, false) : agent.observe(chosen, reward, situation);
        const changeDetected = this.hear(isPromise(said) ? await said : said);
        const { meanReward, bestReward, segment } = truth;
        this.isBusy = false;
        const step = { t, action, reward, meanReward, bestReward, segment, changeDetected };
        const { metrics } = this;
        this.metrics = undefined;
        subscriber.next(
          situation || metrics ? { ...step, ...(situation && { situation }), ...(metrics && { metrics }) } : step,
        );
        done = result.done || t >= horizon;
      }
      subscriber.complete();
    } catch (cause) {
      this.isBusy = false;
      subscriber.error(new EpisodeError(this.source, agent.name, seed, this.t, cause));
    }
  }

  private keepMetrics(given: unknown): void {
    const { metrics, mistake } = metricsIn(given);
    if (mistake) warnOnce(`agent ${show(this.options.agent.name)}: ${mistake}`);
    if (metrics) this.metrics = { ...this.metrics, ...metrics };
  }

  /** Returns true for an alarm. */
  private hear(said: Report | void): boolean {
    if (!said) return false;
    if (said.metrics) this.keepMetrics(said.metrics);
    if (said.changeDetected !== undefined) return Boolean(said.changeDetected);
    // An agent may return something large of its own at every step, so only its first few results are searched.
    const mistake = this.reportsSearched++ < MOST_REPORTS_SEARCHED && misspeltReport(said);
    if (mistake) warnOnce(`agent ${show(this.options.agent.name)}: ${mistake}`);
    return false;
  }

  private situation(): Situation | undefined {
    this.source = 'environment';
    const { env } = this.options;
    const situation = situationOf('situation', env.situation?.(), env);
    this.source = 'agent';
    return situation;
  }

  private play(action: Point): StepResult {
    this.source = 'environment';
    const result = this.options.env.step(action);
    requireStepResult(result);
    this.source = 'agent';
    this.enter(result.truth.segment);
    return result;
  }

  private tellOracle(): void {
    this.source = 'environment';
    const preview = this.options.env.peek?.();
    this.source = 'agent';
    if (!preview) return;
    this.enter(preview.segment);
    this.options.agent.onTruth?.(preview);
  }

  private enter(segment: number): void {
    if (segment === this.segment) return;
    this.segment = segment;
    this.options.agent.onChangePoint?.();
  }

  private deliver(
    feedback: readonly Observation[],
    from: number,
    changeDetected: boolean,
  ): Report | PromiseLike<Report> {
    for (let i = from; i < feedback.length && !this.subscriber.closed; i++) {
      const { action, reward, situation } = feedback[i];
      const said = this.options.agent.observe(action, reward, situation);
      if (isPromise(said)) {
        return said.then((report) => this.deliver(feedback, i + 1, this.hear(report) || changeDetected));
      }
      changeDetected = this.hear(said) || changeDetected;
    }
    return { changeDetected };
  }
}

/**
 * Plays one episode as a cold stream: each subscription resets the environment and the agent, and
 * unsubscribing stops the loop. A failure arrives as an {@link EpisodeError}. An agent or an environment plays
 * one episode at a time: a second gets an `InputError`. It closes neither, since they are the caller's.
 *
 * Put code that may throw in `tap`: RxJS does not route a throw in a subscriber's `next` to `error`.
 *
 * @example
 * ```ts
 * import { lastValueFrom } from 'rxjs';
 * import { makeAgent } from 'driftgym/agents';
 * import { cumulativeRegret, runEpisode } from 'driftgym/core';
 * import { makeEnv } from 'driftgym/envs';
 *
 * const steps = runEpisode({ env: makeEnv('paper-v0'), agent: makeAgent('best-arm-oracle'), seed: 1 });
 * console.log(await lastValueFrom(steps.pipe(cumulativeRegret()))); // → 0
 * ```
 */
export function runEpisode(options: EpisodeOptions): Observable<Step> {
  const { env, agent, seed } = options ?? {};
  requireEnvironment('runEpisode', env);
  requireAgent('runEpisode', agent);
  requireSeed('runEpisode', seed);
  requireSupport(agent, env.space);
  refuseUnknown('runEpisode', options, ['env', 'agent', 'seed']);
  if (agent.onTruth && !env.peek) {
    throw new InputError(`runEpisode: ${show(agent.name)} must be told the truth, but the environment has no peek()`);
  }
  return new Observable<Step>((subscriber) => {
    const episode = new Episode({ env, agent, seed }, subscriber);
    subscriber.add(claim(episode, { agent, environment: env }));
    void episode.run();
  });
}
