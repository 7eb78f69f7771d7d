// An episode as CSV, with a row for each step.
import { regretOf, valueIn, type ContextFields, type Step } from '#core';
import { csvRow } from '#pages';

const FIGURES = ['reward', 'meanReward', 'bestReward', 'regret', 'segment', 'changeDetected'];

/** A step's row, and before the first the header. A world with situations has their columns last. */
export function stepAsCsv(step: Step, contextFields: ContextFields): string {
  const { t, action, reward, meanReward, bestReward, segment, changeDetected, situation } = step;
  const figures = [t, ...action, reward, meanReward, bestReward, regretOf(step), segment, changeDetected];
  const names = Object.keys(contextFields);
  const offer = situation?.available && JSON.stringify(situation.available);
  const known = [situation?.time, offer, ...names.map((name) => valueIn(situation?.context, name))];
  const row = situation ? `${figures},${csvRow(known)}` : `${figures}\n`;
  if (t > 1) return row;
  const coordinates = action.length === 1 ? ['x'] : action.map((_, axis) => `x${axis + 1}`);
  const more = situation ? ['time', 'available', ...names.map((name) => `context.${name}`)] : [];
  return csvRow(['t', ...coordinates, ...FIGURES, ...more]) + row;
}
