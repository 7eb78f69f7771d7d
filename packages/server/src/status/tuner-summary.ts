import { markup, tableMarkup, type Markup } from '#pages';
import type { Declaration, TunerStatus } from '#tuner';
import {
  bestInWords,
  choicesTable,
  countsTable,
  fieldsTable,
  gainInWords,
  guardTables,
  valueTables,
} from './tuner-text.js';

/** What the dashboard and the status page both begin with. */
export function tunerSummary(status: TunerStatus<Declaration>, mostChoices?: number): Markup {
  const { warnings, gain, choices, fields } = status;
  const sentences = [
    ...(gain ? gainInWords(status) : ['It has no baseline, so no gain is measured.']),
    bestInWords(status),
  ];
  const tables = [
    ...(choices.length > 0 ? [choicesTable(status, mostChoices)] : []),
    ...(fields ? [fieldsTable(fields), ...valueTables(fields)] : []),
    ...guardTables(status),
    countsTable(status),
  ];
  return markup`${warnings.map(({ message }) => markup`<p class="warning">${message}</p>`)}${sentences.map((line) => markup`<p>${line}</p>`)}${tables.map(tableMarkup)}`;
}
