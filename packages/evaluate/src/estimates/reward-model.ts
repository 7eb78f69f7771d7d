import { clamp } from '#core';
import type { FieldColumn } from '../decisions/decisions.js';

const MOST = { fields: 8, categories: 64, bins: 8, sample: 4096 };
/** Each effect moves by its residual over its rows, counted from `prior` and up to `memory`, so that it follows a change. */
const STEPS = { level: { prior: 1, memory: 200 }, effect: { prior: 30, memory: 400 } };

/** The cell of each row: its category or its quantile, with one more for the rare and the missing. */
function cellsOf({ values, names }: FieldColumn): (row: number) => number {
  if (names) return (row) => (values[row] < MOST.categories ? values[row] : MOST.categories);
  const every = Math.ceil(values.length / MOST.sample);
  const sample = values.filter((value, row) => row % every === 0 && !Number.isNaN(value)).sort();
  const edges = Array.from(
    { length: MOST.bins - 1 },
    (_, i) => sample[Math.floor(((i + 1) * sample.length) / MOST.bins)],
  );
  return (row) => (Number.isNaN(values[row]) ? MOST.categories : edges.findLastIndex((edge) => values[row] > edge) + 1);
}

/**
 * Predicts rewards in [0, 1] from the rows before: a moving level, plus an effect of the choice, of each field, and of
 * each pair of the two. A poor prediction widens the intervals, and cannot make them wrong.
 */
export class RewardModel {
  /** For each choice, and then for any other, in the row that was last looked at. */
  readonly predictions: Float64Array;
  level: number = 0.5;
  private rows: number = 0;
  private readonly cellsAt: ((row: number) => number)[];
  /** In blocks, with an entry for each choice, one for any other and one for all. */
  private readonly effects: Float64Array;
  private readonly counts: Float64Array;
  private readonly width: number;
  private blocks: number[] = [];

  constructor(choices: number, fields: readonly FieldColumn[]) {
    this.cellsAt = [(): number => 0, ...fields.slice(0, MOST.fields).map(cellsOf)];
    this.width = choices + 2;
    this.predictions = new Float64Array(choices + 1);
    this.effects = new Float64Array(this.cellsAt.length * (MOST.categories + 1) * this.width);
    this.counts = this.effects.slice();
  }

  lookAt(row: number): void {
    const { predictions, effects, width, blocks, cellsAt } = this;
    predictions.fill(this.level);
    for (let field = 0; field < cellsAt.length; field++) {
      const block = (blocks[field] = (field * (MOST.categories + 1) + cellsAt[field](row)) * width);
      for (let i = 0; i < predictions.length; i++) predictions[i] += effects[block + i] + effects[block + width - 1];
    }
    for (let i = 0; i < predictions.length; i++) predictions[i] = clamp(predictions[i], 0, 1);
  }

  learn(choice: number, reward: number): void {
    const residual = reward - this.predictions[choice];
    this.level += residual / Math.min(STEPS.level.prior + this.rows++, STEPS.level.memory);
    for (const block of this.blocks) {
      this.move(block + choice, residual);
      this.move(block + this.width - 1, residual);
    }
  }

  private move(at: number, residual: number): void {
    this.effects[at] += residual / Math.min(STEPS.effect.prior + this.counts[at]++, STEPS.effect.memory);
  }
}
