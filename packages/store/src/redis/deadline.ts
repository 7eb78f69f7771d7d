const TICK = 100;

/**
 * Rejects unless some work ends in time. Time is counted in ticks, and a blocked event loop has only one however long
 * it stands, so the caller's own pause is never blamed on the server.
 */
export function within<Result>(
  milliseconds: number,
  work: Promise<Result>,
  isProgressing?: () => boolean,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    let waited = 0;
    const timer = setInterval(() => {
      waited = isProgressing?.() ? 0 : waited + TICK;
      if (waited < milliseconds) return;
      clearInterval(timer);
      reject(new Error(`no answer within ${milliseconds / 1000} s`));
    }, TICK);
    work.finally(() => clearInterval(timer)).then(resolve, reject);
  });
}
