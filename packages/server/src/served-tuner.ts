import { isStoreFault } from '#store/parts';
import {
  servingIn,
  spelled,
  type Ask,
  type AskOptions,
  type AskUnit,
  type Chosen,
  type Declaration,
  type Engine,
  type Receipt,
  type TellOptions,
  type TunerStatus,
  type TunerWarning,
} from '#tuner';
import type { News } from './news.js';
import type { StoreLink } from './store-link.js';

/** An ask, or the fallback in its place. */
export type Answer = Omit<Ask<Declaration>, 'reason'> & { readonly reason: Ask<Declaration>['reason'] | 'fallback' };

const FALLBACK_ID = 'fallback';
const IGNORED: Receipt = { changeDetected: false, ignored: true };
/** A fallback is worth a warning for so many milliseconds. */
const FALLBACK_MEMORY = 3_600_000;

let turn: Promise<void> | undefined;

/** Requests that arrive together then reach the store together, and share one write. */
const nextTurn = (): Promise<void> =>
  (turn ??= new Promise((resolve) => setImmediate(() => resolve((turn = undefined)))));

/** A stored tuner as the routes use it. */
export class ServedTuner {
  /** The asks that got the fallback, since this process started. */
  fallbacks: number = 0;
  private lastFallback: number = -Infinity;

  /** @param declaration - An empty tuner with the file's options, which stands in until the store is reached. */
  constructor(
    readonly name: string,
    readonly link: StoreLink,
    private readonly news: News,
    private readonly declaration: Engine,
  ) {}

  /** The state as it was last read. */
  get engine(): Engine {
    return this.link.declared?.known() ?? this.declaration;
  }

  /** A pin goes first, since the baseline may be the very thing that it keeps visitors from. */
  private get fallback(): Answer['settings'] | undefined {
    const { basics, layout } = this.engine;
    const values = basics.pin ?? basics.rules.baseline?.values;
    return values && layout.named(values);
  }

  private fallBack(options: AskOptions, cause: unknown): Answer {
    servingIn(this.engine, options, undefined);
    const settings = this.fallback;
    if (!settings) throw cause;
    this.fallbacks++;
    this.lastFallback = Date.now();
    return { id: FALLBACK_ID, settings, probability: 1, reason: 'fallback' };
  }

  async ask(options: AskOptions): Promise<Answer> {
    const { link } = this;
    const mayFallBack = this.fallback !== undefined;
    if (link.isSlow && (mayFallBack || link.problem)) return this.fallBack(options, new Error(link.problem));
    await nextTurn();
    const asking = link.use(({ tuner }) => tuner.ask(options));
    try {
      return await (mayFallBack ? link.promptly(asking) : asking);
    } catch (error) {
      if (!isStoreFault(error)) throw error;
      return this.fallBack(options, error);
    }
  }

  /** @param value - Undefined for a failure. */
  async settle(target: string | AskUnit, value: number | undefined, options?: TellOptions): Promise<Receipt> {
    if (target === FALLBACK_ID) return IGNORED;
    await nextTurn();
    const receipt = await this.link.use(
      ({ tuner }) => (value === undefined ? tuner.fail(target) : tuner.tell(target, value, options)),
      true,
    );
    if (receipt.changeDetected) this.news.note(this.engine);
    return receipt;
  }

  async pin(settings: Chosen<Declaration> | null): Promise<void> {
    await this.link.use(({ tuner }) => tuner.pin(settings), true);
    this.news.note(this.engine);
  }

  async status(): Promise<TunerStatus<Declaration>> {
    const status = await this.link.use(({ tuner }) => tuner.status());
    return { ...status, warnings: [...this.warnings, ...status.warnings] };
  }

  /** Brings the state up to date, and resolves to whether a value could be stored now. */
  check(): Promise<boolean> {
    return this.link
      .use((declared) => declared.probe(), true)
      .then(
        () => true,
        () => false,
      );
  }

  /** Without requests, this is how the server learns of a pin, an outage or its end. */
  async poll(): Promise<void> {
    const { link, news } = this;
    const looking: Promise<unknown> = link.problem === undefined ? link.use(({ latest }) => latest()) : this.check();
    await Promise.allSettled([looking, link.promptly(looking)]);
    news.note(this.engine);
    news.noteWarnings(this.engine);
  }

  /** Those that only this server can know of. */
  get warnings(): TunerWarning[] {
    const { link, fallback, fallbacks, lastFallback } = this;
    const served = fallback ? `everyone gets ${spelled(fallback)}` : 'asks are refused';
    const message =
      link.problem !== undefined
        ? `The store takes no values, so ${served}, and this is what was last known. Mend the store: ${link.problem}`
        : Date.now() - lastFallback < FALLBACK_MEMORY &&
          `This server has given the fallback to ${fallbacks} asks, last at ${new Date(lastFallback).toISOString()}. Check why its store was away or slow.`;
    return message ? [{ code: 'fallback', message }] : [];
  }
}
