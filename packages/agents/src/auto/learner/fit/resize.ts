// The evidence for a term that the model has, at any other size. It is the belief's expectation of the ratio of the two priors,
// so it takes no replay.
import { sumOf } from '#core';
import type { Belief } from '../model/belief.js';
import { Cholesky } from '../model/cholesky.js';
import { weightsOf } from '../model/design.js';
import type { Model } from '../model/model.js';

/** No term is quite absent, which keeps the ratio finite. */
const LEAST_SHARE = 1e-4;

/** The log likelihood that a term would gain, were its variance some share of what it is. */
export function gainOfResizing(belief: Belief, model: Model, index: number): (share: number) => number {
  const { design, levels, functions, sites } = model;
  const [term, start] = [design.terms[index], design.starts[index]];
  const weights = Array.from({ length: weightsOf(term) }, (_, i) => start + i);
  const blocks = weights.map((i) =>
    term.role === 'level' ? [i] : sites.points.map((_, site) => levels + site * functions + i),
  );
  // In these coordinates the prior is standard normal.
  const white = (read: (at: number) => number): number[] =>
    blocks.flatMap((block) => sites.factor.whiten(block.map((at) => read(at) / Math.sqrt(term.chance * term.size))));
  const half = new Map(blocks.flat().map((i) => [i, white((j) => belief.between(i, j))]));
  const mean = white((i) => belief.mean[i]);
  const covariance = mean.map((_, j) => white((i) => half.get(i)?.[j] ?? 0).slice(0, j + 1));
  return (wanted) => {
    const [share, factor] = [Math.max(wanted, LEAST_SHARE), new Cholesky()];
    const added = 1 / share - 1;
    // After a local change a weight may be in more doubt than the prior has it. It then says nothing.
    const rows = covariance.map((row, i) => row.map((entry, j) => added * entry + Number(i === j)));
    for (const row of rows) factor.add(row, Math.min(1 / share, 1));
    const solved = factor.whiten(mean.slice());
    return -sumOf(solved, (value, i) => Math.log(share * factor.rows[i][i] ** 2) + added * value ** 2) / 2;
  };
}
