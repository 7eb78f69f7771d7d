/**
 * Counts rewards and time on one scale. Each reward takes one step, and a pause takes as many as would usually have
 * filled it. So a burst within one second can hold a change, and so can a week with no reward.
 */
export interface StepClock {
  /** The rewards so far, and the steps that they and their pauses have taken. */
  rewards: number;
  now: number;
  /** The first and the latest time that was told, and the rewards since the first. */
  first: number | null;
  latest: number | null;
  timed: number;
}

export const newClock = (now: number = 0): StepClock => ({ rewards: now, now, first: null, latest: null, timed: 0 });

/** The steps from the last reward to something that happens at this time. No pause can more than double the age. */
export function stepsUntil({ first, latest, timed }: StepClock, time: number | null): number {
  if (time === null || first === null || latest === null || time <= latest) return 1;
  return Math.max((timed * (time - latest)) / (time - first), 1);
}

/** Notes a reward whose action was chosen at this time. */
export function noteTime(clock: StepClock, time: number | null): void {
  clock.rewards++;
  if (time === null) return;
  clock.first ??= time;
  clock.latest = Math.max(clock.latest ?? time, time);
  clock.timed++;
}
