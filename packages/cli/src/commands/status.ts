import { join } from 'node:path';
import { formatStatus, inspectTuner } from '#server/status';
import { say } from './say.js';

export async function statusCommand(
  store: string,
  { json, ...options }: { name?: string; out?: string; json?: boolean },
): Promise<number> {
  const status = await inspectTuner({ store, ...options, onMessage: say });
  console.log(json ? JSON.stringify({ formatVersion: 1, ...status, best: status.best ?? null }) : formatStatus(status));
  if (options.out !== undefined) say(`Page: ${join(options.out, 'status.html')}`);
  return 0;
}
