import type { Told } from '#core';
import type { Source } from './source.js';

/** One episode to play. Threads and queue workers run the same jobs through the same code. */
export interface Job {
  readonly env: Source;
  readonly agent: Source;
  readonly seed: number;
  /** Whether to keep the actions, for a picture. */
  readonly trace: boolean;
  /** Whether to paint the true reward through time. */
  readonly picture: boolean;
}

/** One run's actions, thinned for a picture. */
export interface Trace {
  readonly times: number[];
  /** Each action's place on the picture's vertical axis. */
  readonly heights: number[];
  readonly alarms: number[];
  readonly axis: { readonly label: string; readonly low: number; readonly high: number };
}

/** The true reward through time. */
export interface Picture {
  /** A PNG in base64. */
  readonly png: string;
  readonly low: number;
  readonly high: number;
}

/** One of an agent's own figures, averaged over the steps that reported it. */
export interface MetricRecord {
  readonly name: string;
  readonly mean: number;
  /** Over the steps up to each point of the curve, from the last. Null where there was none. */
  readonly curve: (number | null)[];
}

/** A finished episode. It is plain JSON with only finite numbers. */
export interface EpisodeRecord {
  readonly regret: number;
  readonly steps: number;
  /** Cumulative regret at evenly spaced steps. */
  readonly curve: number[];
  readonly segments: number;
  /** The first few. */
  readonly changePoints: number[];
  readonly detected: number;
  /** A missed change counts with all the steps that it lasted. */
  readonly totalDelay: number;
  readonly falseAlarms: number;
  readonly told: Told;
  readonly seconds: number;
  readonly metrics?: readonly MetricRecord[];
  readonly trace?: Trace;
  /** Null if it was asked for, but the environment has no `peek`. */
  readonly picture?: Picture | null;
}

export interface JobFailure {
  /** From 1, or 0 before the first step. */
  readonly step: number;
  readonly message: string;
  readonly stack?: string;
}

export type JobOutcome = { readonly record: EpisodeRecord } | { readonly failure: JobFailure };

const CURVE_POINTS = 120;

/** The steps at which a curve is recorded. */
export function curveSteps(horizon: number): number[] {
  const count = Math.min(CURVE_POINTS, horizon);
  return Array.from({ length: count }, (_, i) => Math.ceil(((i + 1) * horizon) / count));
}
