// What the rewards mean, which no count of them can show.
import { InputError, show } from '#core';
import { countBlanks, type Decisions } from './decisions.js';

const COST =
  /(?<![a-z])(costs?|loss(es)?|latenc(y|ies)|regret|errors?|failures?|(response|load|wait) time|ms|cpc|cpa|kosten)(?![a-z])/;

export function goalOf(
  { path, goal, rewardName = '' }: Decisions,
  minimize?: boolean,
  maximize?: boolean,
): 'minimize' | 'maximize' {
  if (minimize || maximize) return minimize ? 'minimize' : 'maximize';
  if (!COST.test(rewardName.replace(/(?<=[a-z])(?=[A-Z])|[_.-]/g, ' ').toLowerCase())) return goal ?? 'maximize';
  throw new InputError(
    `${path}: the column ${show(rewardName)} is named like a cost. If less is better, add --minimize. If more is better, add --maximize.`,
  );
}

/** A table whose rewards are mostly empty says nothing, until it is known what those are worth. */
export function withBlanks(decisions: Decisions, blank: number | undefined): Decisions {
  const { path, rewards, rewardName, notes } = decisions;
  const count = countBlanks(decisions);
  if (blank === undefined && rewardName !== undefined && count > rewards.length / 2 && count < rewards.length)
    throw new InputError(
      `${path}: ${count} of the ${rewards.length} cells of ${show(rewardName)} are blank, and the others alone would mislead. If a blank means that nothing was earned, add --blank 0.`,
    );
  if (blank === undefined || count === 0) return decisions;
  return {
    ...decisions,
    rewards: rewards.map((reward) => (Number.isNaN(reward) ? blank : reward)),
    notes: [...notes, `took ${count} blank rewards for ${blank}`],
  };
}
