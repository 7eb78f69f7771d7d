import { defer, map, reduce, type OperatorFunction } from 'rxjs';
import type { Step } from '../contracts.js';

/** How an agent's alarms matched the true changes. */
export interface DetectionSummary {
  /** The first step of each segment after the first. */
  readonly changePoints: number[];
  /** The steps at which the agent reported a change. */
  readonly alarms: number[];
  /** For each change that was detected, the steps until its first alarm: 0 if it came at once. */
  readonly delays: number[];
  /** Alarms before any change, and all but the first within a segment. */
  readonly falseAlarms: number;
  /** Changes with no alarm before the next change or the end. */
  readonly missed: number;
  /** The steps that the missed changes lasted, in all. A fair mean delay counts them too. */
  readonly missedSteps: number;
}

/** Collects changes and alarms from steps, for observers that do several jobs in one pass. */
export class DetectionTally {
  private readonly changePoints: number[] = [];
  private readonly alarms: number[] = [];
  private readonly delays: number[] = [];
  private segment: number | undefined;
  private undetectedSince: number = 0;
  private undetectedSteps: number = 0;

  add({ t, segment, changeDetected }: Step): this {
    if (segment !== (this.segment ?? segment)) this.changePoints.push((this.undetectedSince = t));
    this.segment = segment;
    if (!changeDetected) {
      this.undetectedSteps += Number(this.undetectedSince > 0);
      return this;
    }
    this.alarms.push(t);
    if (this.undetectedSince > 0) this.delays.push(t - this.undetectedSince);
    this.undetectedSince = 0;
    return this;
  }

  summary(): DetectionSummary {
    const { changePoints, alarms, delays } = this;
    return {
      changePoints,
      alarms,
      delays,
      falseAlarms: alarms.length - delays.length,
      missed: changePoints.length - delays.length,
      missedSteps: delays.reduce((left, delay) => left - delay, this.undetectedSteps),
    };
  }
}

/** Emits detection delays, false alarms and missed changes, once, when the episode ends. */
export function detectionSummary(): OperatorFunction<Step, DetectionSummary> {
  return (steps) =>
    defer(() =>
      steps.pipe(
        reduce((tally, step) => tally.add(step), new DetectionTally()),
        map((tally) => tally.summary()),
      ),
    );
}
