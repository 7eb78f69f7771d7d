/** An agent or an environment. */
interface Closable {
  close?(): void | PromiseLike<void>;
}

export type Own = <Subject>(subject: Subject) => Subject;

/** Does some work, then closes each subject that it has handed to `own`, the last first. The first error counts. */
export async function closingAfter<Value>(work: (own: Own) => Promise<Value>): Promise<Value> {
  const owned = new Set<unknown>();
  const errors: unknown[] = [];
  const value = await work((subject) => (owned.add(subject), subject)).catch((error: unknown) => errors.push(error));
  for (const subject of [...owned].reverse() as (Closable | undefined)[]) {
    try {
      if (typeof subject?.close === 'function') await subject.close();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
  return value as Value;
}
