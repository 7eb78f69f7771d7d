// A thread that hangs is ended. If it only waits for a promise, it can still close its agent first.

/** The place in a task's shared `progress`, and its values. */
const SLOT = 2;
const STATE = { playing: 0, called: 1, answered: 2 };
export const PROGRESS_BYTES: number = 4 * (SLOT + 1);

// TypeScript's ES2023 library lacks it, though Node 20 has it.
const { waitAsync } = Atomics as unknown as {
  waitAsync(array: Int32Array, index: number, value: number): { value: Promise<unknown> | string };
};

/** The watcher's side. */
export function giveLastCall(progress: Int32Array): void {
  Atomics.store(progress, SLOT, STATE.called);
  Atomics.notify(progress, SLOT);
}

export const hasAnswered = (progress: Int32Array): boolean => progress[SLOT] === STATE.answered;

/** The thread's side: it does the work, and stops it at a last call. Then it never returns, and is ended. */
export async function untilLastCall<Value>(
  progress: Int32Array,
  work: (stop: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  const isCalled = (): boolean => progress[SLOT] === STATE.called;
  void Promise.resolve(waitAsync(progress, SLOT, STATE.playing).value).then(() => isCalled() && controller.abort());
  const value = await work(controller.signal).finally(() => Atomics.notify(progress, SLOT));
  if (!isCalled()) return value;
  progress[SLOT] = STATE.answered;
  return new Promise(() => {});
}
