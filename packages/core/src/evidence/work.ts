/**
 * A long computation that can be done a little at a time. It yields what each part cost, in about microseconds. Those
 * come from the sizes and not from a clock, so that the same calls always give the same results.
 */
export type Work<Result> = Generator<number, Result, void>;

export function finished<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
