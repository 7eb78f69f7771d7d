// What an agent would have chosen at each row of a log.
import { PolicyAgent } from '#agents';
import {
  InputError,
  finite,
  independentArms,
  refuseAction,
  type AsyncAgent,
  type FiniteSpace,
  type Oracle,
  type Situation,
} from '#core';
import { contextAt, contextFieldsOf, type Decisions } from './decisions/decisions.js';

/** Numbers are points, so that an agent can learn of one from its neighbours. */
function spaceOf({ choices }: Decisions): FiniteSpace {
  const areNumbers = choices.every(({ values }) => values.every((value) => typeof value === 'number'));
  return areNumbers ? finite(choices.map(({ values }) => values as number[])) : independentArms(choices.length);
}

/**
 * The agent chooses before it sees the row. It is given the reward only if it chose as the logger did, and no sooner than
 * the logger had it. Until then its choice stands, unless the context differs.
 *
 * @param sign - −1 where the rewards are costs.
 */
export async function replay(
  agent: AsyncAgent & Oracle,
  decisions: Decisions,
  sign: number,
  seed: number,
  onShare: (share: number) => void,
): Promise<Int32Array> {
  const { chosen, rewards, times, delays, fields } = decisions;
  if (agent.onChangePoint || agent.onTruth)
    throw new InputError(`${agent.name} is an oracle, and a log has no truth to tell it`);
  const space = spaceOf(decisions);
  if (agent.supports && !agent.supports.includes(space.kind))
    throw new InputError(`${agent.name} does not take a list of choices, which is all that a log has`);
  await agent.reset({
    space,
    seed,
    horizon: chosen.length,
    ...(fields.length > 0 && { contextFields: contextFieldsOf(decisions) }),
  });
  const situationAt = (row: number): Situation | undefined =>
    times || fields.length > 0
      ? { ...(times && { time: times[row] }), ...(fields.length > 0 && { context: contextAt(decisions, row) }) }
      : undefined;
  const [choices, due] = [new Int32Array(chosen.length), new Map<number, number[]>()];
  let standing = -1;
  for (let row = 0; row < chosen.length; row++) {
    if (row % 1024 === 0) onShare(row / chosen.length);
    if (standing >= 0 && fields.some(({ values }) => !Object.is(values[row], values[row - 1]))) {
      if (agent instanceof PolicyAgent) agent.withdraw();
      standing = -1;
    }
    if (standing < 0) {
      const action = await agent.act(situationAt(row));
      standing = space.indexOf(action);
      if (standing < 0) refuseAction(agent.name, space, action);
    }
    choices[row] = standing;
    if (standing === chosen[row]) {
      const arrival = row + (delays?.[row] ?? 0);
      if (!Number.isNaN(rewards[row])) due.set(arrival, [...(due.get(arrival) ?? []), row]);
      standing = -1;
    }
    for (const told of due.get(row) ?? [])
      await agent.observe(space.point(chosen[told]), sign * rewards[told] + 0, situationAt(told));
    due.delete(row);
  }
  return choices;
}
