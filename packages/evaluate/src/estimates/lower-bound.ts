/** The stakes halve from the largest that is safe, until one suits a mean of millions of heavy weights. */
const STAKES = 14;
/**
 * The capital of each stake, but for a factor. Most goes to those near 0.07, which suit the usual log of some tens of
 * thousands of rows. It is fixed beforehand, so the bound holds at every look.
 */
export const capitalOf = (stake: number): number => 1 / (1 + (Math.log2(stake / 0.07) / 1.1) ** 2) ** 1.25;
/** The most of its wealth that a gambler may lose on one row. */
const MOST_LOSS = 0.9;
/** A product is moved into its logarithm before it leaves the range of a double. */
const RANGE = 1e100;

/**
 * A lower confidence sequence for the running mean of E[Xₜ | the past], which may move in any way (Waudby-Smith and
 * others, Theorem 2, with the exact logarithm in place of its quadratic bound).
 *
 * For a guess gₜ made from the past and a stake λ, ∏(1 + λ(Xₜ − gₜ)) · exp(−λ Σ(μₜ − gₜ)) is a supermartingale, since
 * 1 + x ≤ eˣ. So is its mean over several stakes, which by Ville's inequality ever reaches 1/α with a chance of at most α.
 */
export class LowerBound {
  private count: number = 0;
  private guesses: number = 0;
  private readonly stakes: Float64Array;
  private readonly capital: Float64Array;
  private readonly wealth: Float64Array = new Float64Array(STAKES).fill(1);
  private readonly logWealth: Float64Array = new Float64Array(STAKES);

  /** @param least - No base is below it, and no guess above 1. */
  constructor(private readonly least: number) {
    this.stakes = Float64Array.from({ length: STAKES }, (_, i) => MOST_LOSS / (1 - least) / 2 ** i);
    const total = this.stakes.reduce((sum, stake) => sum + capitalOf(stake), 0);
    this.capital = this.stakes.map((stake) => capitalOf(stake) / total);
  }

  /**
   * Takes Xₜ = base − s · control. Each stake picks the largest s ≤ 1 that it can afford, as the paper's truncation does.
   *
   * @param control - It has a mean of 0, and is at most `reach`, which is known from the past.
   */
  add(base: number, guess: number, control: number = 0, reach: number = 0): void {
    const { stakes, wealth } = this;
    const [surprise, drop] = [base - guess, guess - this.least];
    this.count++;
    this.guesses += guess;
    for (let i = 0; i < STAKES; i++) {
      const stake = stakes[i];
      const room = MOST_LOSS - stake * drop;
      const next = wealth[i] * (1 + stake * surprise - control * (stake * reach > room ? room / reach : stake));
      if (next < RANGE && next > 1 / RANGE) wealth[i] = next;
      else [this.logWealth[i], wealth[i]] = [this.logWealth[i] + Math.log(next), 1];
    }
  }

  /** The least mean that the rows so far leave open. */
  at(alpha: number): number {
    const { stakes, count } = this;
    const logs = this.logWealth.map((sofar, i) => sofar + Math.log(this.wealth[i] * alpha * this.capital[i]));
    // Each stake alone gives a bound, and Newton's steps on the convex mixture rise from the best of those.
    let gap = Math.max(...logs.map((log, i) => log / stakes[i]));
    for (let step = 0; step < 4; step++) {
      let [sum, slope] = [0, 0];
      logs.forEach((log, i) => {
        const term = Math.exp(log - stakes[i] * gap);
        [sum, slope] = [sum + term, slope + stakes[i] * term];
      });
      gap += (sum * Math.log(sum)) / slope;
    }
    return Math.max((this.guesses + gap) / count, this.least);
  }
}
