import { join } from 'node:path';
import { formatProbe, probe, type ProbeOptions } from '#lab';
import { withProgress } from './progress.js';
import { say } from './say.js';

export async function probeCommand(
  agent: string,
  { json, ...flags }: ProbeOptions & { out: string; json?: boolean },
): Promise<number> {
  const found = await withProgress(flags, (options) => probe({ ...options, agent }));
  console.log(json ? JSON.stringify(found) : formatProbe(found));
  say(`Page: ${join(flags.out, 'probe.html')}`);
  return 0;
}
