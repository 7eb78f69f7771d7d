// What a log's own frequencies say about its probabilities.
import { InputError, show } from '#core';
import { countUnlogged, type Decisions } from '../decisions/decisions.js';
import { LowerBound } from './lower-bound.js';

/** The chance of refusing an honest log, and the error in its probabilities that rounding may explain. */
const MISFIT = { alpha: 1e-4, slack: 1.05, looks: 200, deviations: 4.5 };
/** The chance that a choice with a floor is absent for too long, and the deviations by which its weights may fall short. */
const FLOOR = { alpha: 1e-4, deviations: 3.5, unlogged: 0.01 };

/** If its probabilities are honest, the mean of [chosen] ÷ probability is at most 1 for each choice, and for all together. */
export function requireFit(
  { path, choices, chosen, probabilities, lines, unlogged }: Decisions,
  tested: readonly number[],
): void {
  const rows = chosen.length;
  const every = Math.ceil(rows / MISFIT.looks);
  for (const choice of [...tested, -1]) {
    const bound = new LowerBound(0);
    let [sum, count] = [0, 0];
    for (let row = 0; row < rows; row++) {
      const weight =
        choice < 0 ? 1 / choices.length / probabilities[row] : chosen[row] === choice ? 1 / probabilities[row] : 0;
      for (let left = unlogged?.[row] ?? 0; left > 0; left--) bound.add(0, 1);
      bound.add(weight, 1);
      [sum, count] = [sum + weight, count + Number(weight > 0)];
      if (
        (rows - 1 - row) % every > 0 ||
        sum < MISFIT.slack * (row + 1) ||
        bound.at(MISFIT.alpha / (tested.length + 1)) <= MISFIT.slack
      )
        continue;
      const what =
        choice < 0
          ? `the ${choices.length} choices were made`
          : `${show(choices[choice].name)} was chosen in ${count} of ${row + 1} rows,`;
      throw new InputError(
        `${path}, line ${lines[row]}: the probabilities do not fit the log's own frequencies. Up to this row, ${what} ${(sum / (row + 1)).toPrecision(3)} times as often as they say. Each must be the chance of the action that was taken, and no rows may have been left out by their action or their reward.`,
      );
    }
  }
}

/**
 * For each choice, the least probability that it always had, or 0 if the log shows that it sometimes had none. A log
 * records no chance of what was not chosen, so a long absence and weights that fall short are the only signs.
 */
export function floorsOf(decisions: Decisions): Float64Array {
  const { choices, chosen, probabilities } = decisions;
  const [rows, unlogged] = [chosen.length, countUnlogged(decisions)];
  const tallies = choices.map(() => ({ least: 1, last: -1, absence: 0, sum: 0, squares: 0 }));
  chosen.forEach((choice, row) => {
    const [tally, probability] = [tallies[choice], probabilities[row]];
    tally.least = Math.min(tally.least, probability);
    tally.absence = Math.max(tally.absence, row - tally.last - 1);
    tally.last = row;
    tally.sum += 1 / probability;
    tally.squares += (1 - probability) / probability ** 2;
  });
  return Float64Array.from(tallies, ({ least, last, absence, sum, squares }) => {
    const isPresent = least * Math.max(absence, rows - 1 - last) <= Math.log((1 + rows * least) / FLOOR.alpha);
    // Each unlogged decision must be charged as if it had had the floor, which soon costs more than the model saves.
    const isWorthwhile = unlogged <= FLOOR.unlogged * least * rows;
    return isPresent && isWorthwhile && rows - sum <= FLOOR.deviations * Math.sqrt(squares) + 0.01 * rows ? least : 0;
  });
}

/** Names the first choice that is made far less often than its probabilities say. That is no fault if it had no chance at times. */
export function shortfallOf(
  { choices, chosen, probabilities, lines }: Decisions,
  tested: readonly number[],
): string | undefined {
  const tallies = choices.map(() => ({ sum: 0, squares: 0, largest: 0, count: 0 }));
  const every = Math.ceil(chosen.length / MISFIT.looks);
  for (let row = 0; row < chosen.length; row++) {
    const [tally, weight] = [tallies[chosen[row]], 1 / probabilities[row]];
    [tally.sum, tally.squares, tally.largest] = [
      tally.sum + weight,
      tally.squares + weight * (weight - 1),
      Math.max(tally.largest, weight),
    ];
    tally.count++;
    if ((chosen.length - 1 - row) % every > 0) continue;
    const short = tested.find((choice) => {
      const { sum, squares, largest, count } = tallies[choice];
      return (
        count > 0 && row + 1 > MISFIT.slack * sum + MISFIT.deviations * Math.sqrt(squares + largest * (row + 1 - sum))
      );
    });
    if (short !== undefined)
      return `by line ${lines[row]}, ${show(choices[short].name)} was chosen only ${(tallies[short].sum / (row + 1)).toPrecision(2)} times as often as its probabilities say. Either they do not fit the log's own frequencies, or it had no chance at times. The intervals allow for both`;
  }
  return undefined;
}
