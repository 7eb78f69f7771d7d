import { customField, type AsyncAgent } from '#core';

/** An id or a file's path with any options or lists, as on the command line; a factory; or one of those with a label. */
export type AgentInput = string | (() => AsyncAgent) | LabelledAgent;

/** An agent under a name of your choice. */
export interface LabelledAgent {
  /** An id, a file or a factory. */
  readonly agent: string | (() => AsyncAgent);
  /** Its name in every table and figure. The members of a sweep add their own values to it. */
  readonly label: string;
}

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
