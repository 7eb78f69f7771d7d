// What a log's own frequencies say about its probabilities.
import { InputError, show } from '#core';
import { countUnlogged, type Decisions } from '../decisions/decisions.js';
import { firstRowsOf } from '../decisions/visitors.js';
import { LowerBound } from './lower-bound.js';

/** The chance of refusing an honest log, and the error in its probabilities that rounding may explain. */
const MISFIT = { alpha: 1e-4, slack: 1.05, looks: 200, deviations: 4.5 };
/** The chance that a choice with a floor is absent for too long, and the deviations by which its weights may fall short. */
const FLOOR = { alpha: 1e-4, deviations: 3.5, unlogged: 0.01 };

/** Rows are in order of their action if it changes less often than this share of what chance gives. */
const SORTED = 0.1;

/** What else than wrong probabilities would explain a misfit. */
function otherCauseOf({ chosen, choices, merged = [] }: Decisions): string | undefined {
  if (merged.length > 0)
    return `The spellings ${merged.join(', and ')} were taken for one choice, which was then made too often. If they differ, use --exact-names.`;
  const counts = new Float64Array(choices.length);
  for (const choice of chosen) counts[choice]++;
  const expected = chosen.length - counts.reduce((sum, count) => sum + count ** 2, 0) / chosen.length;
  const turns = chosen.reduce((sum, choice, row) => sum + Number(row > 0 && choice !== chosen[row - 1]), 0);
  return turns < SORTED * expected
    ? 'The rows seem to be sorted by their action. Put them in the order in which they happened, or name their time with --time. If one draw served many rows, name the column that they share with --unit.'
    : undefined;
}

/** If its probabilities are honest, the mean of [chosen] ÷ probability is at most 1 for each choice, and for all together. */
export function requireFit(decisions: Decisions, tested: readonly number[]): void {
  const { path, choices, chosen, probabilities, lines, unlogged, merged = [] } = firstRowsOf(decisions);
  if (choices.length === 1 && merged.length > 0)
    throw new InputError(
      `${path} has only one choice, once ${merged[0]} are taken for one. If they differ, use --exact-names.`,
    );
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
      const cause = otherCauseOf(firstRowsOf(decisions));
      if (cause)
        throw new InputError(
          `${path}, line ${lines[row]}: the choices up to here cannot have been drawn one by one. ${cause}`,
        );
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
export function floorsOf(all: Decisions): Float64Array {
  const decisions = firstRowsOf(all);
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
  if (all.units)
    all.chosen.forEach(
      (choice, row) => (tallies[choice].least = Math.min(tallies[choice].least, all.probabilities[row])),
    );
  return Float64Array.from(tallies, ({ least, last, absence, sum, squares }) => {
    const isPresent = least * Math.max(absence, rows - 1 - last) <= Math.log((1 + rows * least) / FLOOR.alpha);
    // Each unlogged decision must be charged as if it had had the floor, which soon costs more than the model saves.
    const isWorthwhile = unlogged <= FLOOR.unlogged * least * rows;
    return isPresent && isWorthwhile && rows - sum <= FLOOR.deviations * Math.sqrt(squares) + 0.01 * rows ? least : 0;
  });
}

/** Names the first choice that is made far less often than its probabilities say. That is no fault if it had no chance at times. */
export function shortfallOf(decisions: Decisions, tested: readonly number[]): string | undefined {
  const { choices, chosen, probabilities, lines } = firstRowsOf(decisions);
  // While it was not chosen, it may have had the least chance that any choice ever had.
  const largest = 1 / probabilities.reduce((a, b) => Math.min(a, b));
  const tallies = choices.map(() => ({ sum: 0, squares: 0, count: 0 }));
  const every = Math.ceil(chosen.length / MISFIT.looks);
  for (let row = 0; row < chosen.length; row++) {
    const [tally, weight] = [tallies[chosen[row]], 1 / probabilities[row]];
    tally.sum += weight;
    tally.squares += weight * (weight - 1);
    tally.count++;
    if ((chosen.length - 1 - row) % every > 0) continue;
    const short = tested.find((choice) => {
      const { sum, squares, count } = tallies[choice];
      return (
        count > 0 && row + 1 > MISFIT.slack * sum + MISFIT.deviations * Math.sqrt(squares + largest * (row + 1 - sum))
      );
    });
    if (short !== undefined)
      return `by line ${lines[row]}, ${show(choices[short].name)} was chosen only ${(tallies[short].sum / (row + 1)).toPrecision(2)} times as often as its probabilities say. Either they do not fit the log's own frequencies, or it had no chance at times. The intervals allow for both`;
  }
  return undefined;
}
