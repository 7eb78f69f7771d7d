import { Subject, type Observable } from 'rxjs';
import { bestAt, bestPoint, estimateAt } from './best-settings.js';
import type { Engine } from './engine.js';
import type { Declaration, Value } from './settings/declaration.js';
import type { TunerEvent } from './tuner-contract.js';

/** Finding the best costs as much as many steps, so it is looked for after this many values. */
const LOOK_EVERY = 16;
/** New settings are an improvement once they lead the last by this share of their own interval's width. */
const CLEAR_LEAD = 0.25;

/** Turns a tuner's progress into events. With no subscriber it costs nothing. */
export class Announcer {
  private readonly subject: Subject<TunerEvent<Declaration>> = new Subject();
  readonly events: Observable<TunerEvent<Declaration>> = this.subject.asObservable();
  private announced: readonly Value[] | undefined;
  private lookedAt: number = 0;

  private changes: number | undefined;

  /** Called at the start, and after each step. */
  note(engine: Engine): void {
    const { changes } = engine.basics.timeline;
    const changed = changes > (this.changes ?? changes);
    this.changes = changes;
    if (this.subject.observed) this.look(engine, changed);
  }

  private look(engine: Engine, changed: boolean): void {
    const { told } = engine.basics.timeline;
    if (!changed && Math.abs(told - this.lookedAt) < LOOK_EVERY) return;
    this.lookedAt = told;
    const estimates = engine.policy.estimatesIn();
    const point = bestPoint(engine, estimates);
    if (!point) return;
    const best = bestAt(engine, estimates, point);
    const last = this.announced && engine.layout.pointOf(this.announced);
    const improved =
      !last ||
      engine.sign * (best.mean - estimateAt(engine, estimates, last).mean) > CLEAR_LEAD * (best.high - best.low);
    if (!changed && !improved) return;
    this.announced = engine.layout.valuesAt(point);
    this.subject.next({ type: changed ? 'change' : 'improvement', told, best });
  }

  end(): void {
    this.subject.complete();
  }
}
