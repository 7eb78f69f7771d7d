import { customField } from '#core';

export const LABEL = customField<string>(
  'its name',
  'text of 1 to 200 characters',
  (value) => typeof value === 'string' && value.trim() !== '' && value.length <= 200,
);

/** Gives out labels, with a number after each repeat. */
export function labeller(reserved: readonly string[] = []): (stem: string) => string {
  const taken = new Set(reserved);
  return (stem) => {
    let label = stem;
    for (let n = 2; taken.has(label); n++) label = `${stem} (${n})`;
    taken.add(label);
    return label;
  };
}
