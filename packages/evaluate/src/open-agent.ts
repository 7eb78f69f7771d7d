import { basename } from 'node:path';
import { makeAgent } from '#agents';
import {
  InputError,
  customField,
  formatOptions,
  parseOptions,
  refuse,
  requireAgent,
  requireSingle,
  type AsyncAgent,
  type Own,
} from '#core';
import { LABEL, callNoting, importFactory, messageWithStack, parseSpec, warnOfUnread } from '#loader';
import type { AgentInput, LabelledAgent } from '#loader/subject';

const FIELDS = { agent: customField<LabelledAgent['agent']>('the agent', '', () => true), label: LABEL };

/** @param own - Takes what was created, so that it is closed. */
export async function openAgent(input: AgentInput, own: Own): Promise<{ agent: AsyncAgent; label: string }> {
  const { agent: given, label } =
    typeof input === 'object' ? parseOptions('evaluate', FIELDS, input) : { agent: input, label: undefined };
  if (typeof given === 'function') {
    const agent = own(await given());
    requireAgent('evaluate', agent);
    return { agent, label: label ?? agent.name ?? 'custom' };
  }
  if (typeof given !== 'string')
    refuse('evaluate', 'each agent', "an id, a module's path or a function that creates one", given);
  const spec = parseSpec(given);
  const options = formatOptions(spec.options);
  requireSingle('evaluate', spec.axes);
  if ('id' in spec) return { agent: own(makeAgent(spec.id, spec.options)), label: label ?? spec.id + options };
  const factory = await importFactory(spec.path).catch((cause: unknown) => {
    throw new InputError(messageWithStack(cause), { cause });
  });
  const agent = own(await callNoting(factory, spec));
  requireAgent(spec.path, agent);
  own({ close: () => warnOfUnread(spec) });
  return { agent, label: label ?? (agent.name ?? basename(spec.path)) + options };
}
