import { InputError, parseOptions, requireSingle } from '#core';
import { isPython, parseModuleSpec } from '#loader';
import { RUN_FIELDS, type RunOptions } from '../plan/run-options.js';
import type { FileCheck } from '../play/tasks.js';
import { ThreadLost, Threads } from '../runners/threads.js';

/**
 * Checks the agent or environment in a module, on a thread of its own: all that `driftgym check` does.
 * Here `timeout` is the seconds allowed for a few episodes.
 */
export async function checkFile(path: string, options?: Pick<RunOptions, 'timeout'>): Promise<FileCheck> {
  const { timeout } = parseOptions('checkFile', { timeout: RUN_FIELDS.timeout }, options);
  const { axes, ...source } = parseModuleSpec(path);
  requireSingle('check', axes);
  const threads = new Threads(1, timeout);
  try {
    const result = await threads.perform('check', source);
    if ('refusal' in result) throw new InputError(result.refusal);
    return result;
  } catch (error) {
    if (!(error instanceof ThreadLost)) throw error;
    const remedy = isPython(source.path)
      ? 'Look for a loop that never ends, or a wait for input.'
      : 'Look for a loop that never ends, a promise that never settles, or a call of process.exit().';
    return { kind: 'agent', ok: false, findings: [{ rule: 'exception', message: error.message, remedy }] };
  } finally {
    await threads.close();
  }
}
