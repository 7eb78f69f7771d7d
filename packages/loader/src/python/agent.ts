import { basename } from 'node:path';
import {
  hashText,
  type AgentContext,
  type AsyncAgent,
  type Oracle,
  type Point,
  type Preview,
  type Report,
  type Situation,
} from '#core';
import { plainPrior, plainSpace } from '../plain.js';
import type { Options } from '../subject.js';
import { PythonProcess } from './process.js';

/** One for each file on each thread, since starting Python and its imports can cost more than an episode. */
const processes = new Map<string, PythonProcess>();
let created = 0;

export const isPython = (path: string): boolean => path.endsWith('.py');

export async function pythonFor(path: string): Promise<PythonProcess> {
  const known = processes.get(path);
  const python = known?.isAlive ? known : new PythonProcess(path);
  processes.set(path, python);
  await python.call('load');
  return python;
}

export const hasPython = (): boolean => processes.size > 0;

/** Ends this thread's interpreters, and waits for them. */
export async function endPython(): Promise<void> {
  const ending = [...processes.values()].map((python) => python.end());
  processes.clear();
  await Promise.all(ending);
}

function contextFor({ space, horizon, seed, contextFields = {} }: AgentContext): object {
  return {
    space: plainSpace(space),
    horizon: horizon ?? null,
    contextFields,
    // NumPy's oldest generator takes no more than 32 bits.
    seed: parseInt(hashText(String(seed)).slice(0, 8), 16),
  };
}

export async function pythonAgent(path: string, options: Options): Promise<AsyncAgent & Oracle> {
  const python = await pythonFor(path);
  const key = ++created;
  const own = await python.call<{
    name: string | null;
    supports: AsyncAgent['supports'] | null;
    takesSituations: boolean;
    hearsChanges: boolean;
    hearsTruth: boolean;
  }>('create', key, options);
  let stepsLeft = Infinity;
  let last: Point | undefined;
  let next: Promise<unknown[]> | undefined;
  let isAwaited = false;
  let given: AgentContext | undefined;
  let preview: Preview | undefined;
  /** An oracle's news, whose failure the next call reports. */
  let told: Promise<unknown> | undefined;
  // The prior is fetched only if the agent asks, since results say whether it was read.
  python.answerers.set(key, {
    prior: () => given?.prior && plainPrior(given.prior),
    covariance: (a, b) => given?.prior?.kernel.covariance(a, b),
    meanAt: (point) => preview?.meanAt(point),
  });
  function tell(...request: unknown[]): void {
    (told = Promise.all([told, python.call(...request)])).catch(() => {});
  }
  const shown = (situation?: Situation): Situation | undefined => (own.takesSituations ? situation : undefined);

  async function answer<Value>(reply: Promise<Value>): Promise<Value> {
    isAwaited = true;
    try {
      return told ? (await Promise.all([told, reply]))[1] : await reply;
    } finally {
      [isAwaited, told] = [false, undefined];
    }
  }

  return {
    name: own.name ?? basename(path, '.py'),
    supports: own.supports ?? undefined,
    reset(context: AgentContext): Promise<void> {
      [stepsLeft, last, next, given] = [context.horizon ?? Infinity, undefined, undefined, context];
      return answer(python.call('reset', key, contextFor(context)));
    },
    async act(situation?: Situation): Promise<Point> {
      const reply = next ?? python.call<unknown[]>('act', key, shown(situation));
      [next, stepsLeft] = [undefined, stepsLeft - 1];
      return (last = (await answer(reply)).map(Number));
    },
    observe(action: Point, reward: number, situation?: Situation): Promise<Report> {
      // The loop hands back the very array from `act` only when rewards are not late. `act` is then the next call, and
      // asking for it now saves a round trip, unless it needs a situation or news that is yet to come.
      if (action !== last || stepsLeft === 0 || shown(situation) || own.hearsChanges || own.hearsTruth)
        return answer(python.call('observe', key, reward, action, shown(situation)));
      const [said, proposal] = python.step(key, reward);
      (next = proposal).catch(() => {});
      return answer(said);
    },
    ...(own.hearsChanges && { onChangePoint: (): void => tell('on_change_point', key) }),
    ...(own.hearsTruth && {
      onTruth(truth: Preview): void {
        preview = truth;
        tell('on_truth', key, { segment: truth.segment, bestAction: truth.bestAction });
      },
    }),
    async close(): Promise<void> {
      // An agent that still owes an answer has hung, and cannot be asked to close.
      await (isAwaited || !python.isAlive ? python.end() : python.call('close', key));
      python.answerers.delete(key);
    },
  };
}
