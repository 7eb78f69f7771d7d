import {
  AT,
  axesOf,
  logGamma,
  maximiseEvidence,
  scoreAt,
  type EvidenceProblem,
  type Structure,
  type Work,
} from '#core';

export interface KernelFit {
  readonly structure: Structure;
  readonly logs: number[];
  readonly score: number;
}

/** With fewer axes, a lengthscale for each is learned quickly enough. */
export const MANY_AXES: number = 5;
const MOST_CHOSEN = 8;
/** The search costs a factorisation for each axis, so it sees only this many samples. */
const SEARCHED = 64;
/** The lengthscale at which axes are tried, in widths. */
const TRIAL_LENGTH = 0.4;

/** −ln of a subset's prior chance: each size is half as likely as the one before, and subsets of a size are equal. */
function cost(dimension: number, size: number): number {
  return size * Math.LN2 + logGamma(dimension + 1) - logGamma(size + 1) - logGamma(dimension - size + 1);
}

/** The best few of the subsets with one more axis than one of these. */
function* grown(
  problem: EvidenceProblem,
  logs: number[],
  subsets: readonly (readonly number[])[],
  keep: number,
): Work<number[][]> {
  const { structure } = problem;
  const larger = subsets.flatMap((axes) =>
    axesOf({ ...structure, axes: undefined })
      .filter((axis) => !axes.includes(axis))
      .map((axis) => [...axes, axis].sort((a, b) => a - b)),
  );
  const scored: { axes: number[]; score: number }[] = [];
  for (const axes of new Map(larger.map((axes) => [axes.join(), axes])).values()) {
    scored.push({ axes, score: scoreAt({ ...problem, structure: { ...structure, axes } }, logs) });
    yield 15 + 0.03 * problem.blocks[0].length ** 2;
  }
  return scored
    .sort((a, b) => b.score - a.score)
    .slice(0, keep)
    .map(({ axes }) => axes);
}

/** Fits functions of a few axes, by stepwise selection from none and from the last choice. The best comes back. */
export function* fitFewAxes(problem: EvidenceProblem, last: Omit<KernelFit, 'score'> | undefined): Work<KernelFit> {
  const { dimension } = problem.structure;
  const beliefs = problem.beliefs.map((belief, index) =>
    index === AT.length
      ? { ...belief, mean: Math.log(TRIAL_LENGTH) }
      : index >= AT.axes
        ? { ...belief, sd: 0.6 }
        : belief,
  );
  const usual = beliefs.map(({ mean }) => mean);
  const sampled = problem.blocks[0].filter((_, i, all) => (i * SEARCHED) % all.length < SEARCHED);
  const quick = { ...problem, beliefs, blocks: [sampled], replicates: undefined };
  // The axes that a trial leaves out act as noise, so the fewer it has, the more noise it is allowed.
  const blurred = (share: number): number[] =>
    usual.with(AT.noise, Math.max(Math.log(share), last?.structure.axes ? last.logs[AT.noise] : -Infinity));
  const singles = yield* grown(quick, blurred(0.6), [[]], 4);
  const pairs = yield* grown(quick, blurred(0.2), singles, 3);
  const triples = yield* grown(quick, blurred(0.15), pairs.slice(0, 1), 1);
  const trials = [singles[0], ...pairs, ...triples].map((axes) => ({
    axes,
    start: blurred(0.2),
  }));
  const kept = last?.structure.axes;
  if (kept) {
    const fewer = kept.length > 1 ? kept.map((left) => kept.filter((axis) => axis !== left)) : [];
    const more = kept.length < Math.min(MOST_CHOSEN, dimension - 1) ? yield* grown(quick, last.logs, [kept], 1) : [];
    trials.push(...[[...kept], ...fewer, ...more].map((axes) => ({ axes, start: last.logs })));
  }
  const fits: KernelFit[] = [];
  for (const { axes, start } of new Map(trials.map((trial) => [trial.axes.join(), trial])).values()) {
    const structure = { ...problem.structure, axes };
    const { logs, score } = yield* maximiseEvidence({ ...problem, structure, beliefs }, start, 5);
    fits.push({ structure, logs, score: score - cost(dimension, axes.length) });
  }
  return fits.reduce((a, b) => (b.score > a.score ? b : a));
}
