import type { Report } from '../contracts.js';
import { show } from '../input/errors.js';
import { editsBetween } from '../input/nearest.js';

const KEY: keyof Report = 'changeDetected';

/** What is wrong with a result of `observe` that looks meant as a report, but is none. Other results are ignored. */
export function misspeltReport(said: unknown): string | undefined {
  if (typeof said !== 'object' || said === null || KEY in said || Array.isArray(said) || ArrayBuffer.isView(said))
    return undefined;
  const key = Object.keys(said).find((name) => /^(change|detected)d?$/i.test(name) || editsBetween(name, KEY) <= 3);
  return key && `observe() returned the key ${show(key)}, which is ignored. Did you mean ${show(KEY)}?`;
}
