import { startWorker, type WorkerOptions } from '#lab';
import { say } from './say.js';

export async function workerCommand({
  agent = [],
  env = [],
  ...options
}: WorkerOptions & { agent?: string[]; env?: string[] }): Promise<number> {
  const worker = await startWorker({ ...options, modules: [...agent, ...env], onMessage: say });
  await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
  say('Finishing the episodes under way.');
  await worker.close();
  return 0;
}
