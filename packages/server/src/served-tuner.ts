import { messageOf } from '#core';
import { isStoreFault, type DeclaredTuner } from '#store/parts';
import type { Ask, AskOptions, AskUnit, Declaration, Engine, Receipt, TellOptions } from '#tuner';

/** An ask, or the baseline in its place. */
export type Answer = Omit<Ask<Declaration>, 'reason'> & { readonly reason: Ask<Declaration>['reason'] | 'fallback' };

const FALLBACK_ID = 'fallback';
const IGNORED: Receipt = { changeDetected: false, ignored: true };

let turn: Promise<void> | undefined;

/** Requests that arrive together then reach the store together, and share one write. */
const nextTurn = (): Promise<void> =>
  (turn ??= new Promise((resolve) => setImmediate(() => resolve((turn = undefined)))));

/** A stored tuner as the routes use it. */
export class ServedTuner {
  /** The asks that got the baseline, since this process started. */
  fallbacks: number = 0;

  constructor(
    readonly name: string,
    readonly declared: DeclaredTuner,
  ) {}

  async ask(options: AskOptions): Promise<Answer> {
    await nextTurn();
    try {
      return await this.declared.tuner.ask(options);
    } catch (error) {
      const { basics, layout } = this.declared.known();
      if (!isStoreFault(error) || !basics.rules.baseline) throw error;
      this.fallbacks++;
      return {
        id: FALLBACK_ID,
        settings: layout.named(basics.rules.baseline.values),
        probability: 1,
        reason: 'fallback',
      };
    }
  }

  /** @param value - Undefined for a failure. */
  async settle(target: string | AskUnit, value: number | undefined, options?: TellOptions): Promise<Receipt> {
    if (target === FALLBACK_ID) return IGNORED;
    await nextTurn();
    const { tuner } = this.declared;
    return value === undefined ? tuner.fail(target) : tuner.tell(target, value, options);
  }

  /** Its latest state, or else the last one known and why. */
  look(): Promise<{ name: string; engine: Engine; warnings: []; problem?: string }> {
    const { name, declared } = this;
    return declared.latest().then(
      (engine) => ({ name, engine, warnings: [] }),
      (error: unknown) => ({ name, engine: declared.known(), warnings: [], problem: messageOf(error) }),
    );
  }
}
