import { InputError } from '../input/errors.js';

/** An episode, as the objects that it plays with know it. */
export interface Claimant {
  /** True while it waits for its agent, or is in one of its calls. */
  readonly isBusy: boolean;
  /** Called when another episode has taken one of its objects. */
  displace(): void;
}

const claimants = new WeakMap<object, Claimant>();
const wrapped = new WeakMap<object, object>();

const innermost = (subject: object): object => wrapped.get(subject) ?? subject;

/** Notes that a wrapper plays through another object, so that two wrappers of one object count as one. */
export function wrapping<Wrapper extends object>(inner: object, wrapper: Wrapper): Wrapper {
  wrapped.set(wrapper, innermost(inner));
  return wrapper;
}

export function sharingError(role: string): InputError {
  return new InputError(
    `runEpisode: the ${role} is in use by another episode. Give each episode its own, or let one end before the next starts.`,
  );
}

/**
 * Gives an episode its agent and its environment, and returns the function that frees them. An episode that is
 * emitting a step may be about to be stopped by its subscriber, so it yields, and fails only if it goes on.
 */
export function claim(claimant: Claimant, subjects: Readonly<Record<string, object>>): () => void {
  const objects = Object.values(subjects).map(innermost);
  const busy = objects.findIndex((object) => claimants.get(object)?.isBusy);
  if (busy >= 0) throw sharingError(Object.keys(subjects)[busy]);
  for (const object of objects) claimants.get(object)?.displace();
  for (const object of objects) claimants.set(object, claimant);
  return () => {
    for (const object of objects) if (claimants.get(object) === claimant) claimants.delete(object);
  };
}
