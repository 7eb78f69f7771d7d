import { join } from 'node:path';
import { evaluateLog, evaluationInWords, formatEvaluation, type EvaluateOptions } from '#evaluate';
import { progressDisplay } from './progress.js';
import { reserveStdout, say } from './say.js';

type Flags = Omit<EvaluateOptions, 'agents'> & { agent?: string[]; out: string; json?: boolean };

/** Quicker work shows no progress. */
const QUIET_MILLISECONDS = 500;

export async function evaluateCommand(path: string, { json, agent: agents, ...options }: Flags): Promise<number> {
  const [progress, start] = [progressDisplay('percent'), Date.now()];
  function onProgress(share: number): void {
    if (Date.now() - start > QUIET_MILLISECONDS)
      progress.update({ done: Math.floor(100 * share), total: 100, reused: 0 });
  }
  const print = reserveStdout();
  const result = await evaluateLog(path, { ...options, agents, onProgress, onMessage: say }).finally(() =>
    progress.stop(),
  );
  say(`Read ${path}: ${[`${result.rows} decisions among ${result.choices} choices`, ...result.notes].join('; ')}.`);
  print(`${json ? JSON.stringify(result) : formatEvaluation(result)}\n`);
  if (json) evaluationInWords(result).forEach(say);
  say(`Page: ${join(options.out, 'evaluation.html')}`);
  return 0;
}
