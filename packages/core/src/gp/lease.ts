import { recentCache } from './recent-cache.js';

interface Slot<Value> {
  readonly value: Value;
  holder: object | undefined;
}

/** Scratch objects that each new episode takes over from the last. */
export type LeasePool<Value> = ReturnType<typeof recentCache<Slot<Value>>>;

export function leasePool<Value>(): LeasePool<Value> {
  return recentCache(4);
}

/**
 * The use of a large scratch object. Fresh WebAssembly memory for each episode cost a third of its time, and
 * nothing says when an agent is finished with. So the newest user takes the object over, and an older one that
 * turns out to be alive builds its own, once, from the data that it keeps anyway.
 */
export class Lease<Value> {
  private slot: Slot<Value>;

  /**
   * @param key - Equal for interchangeable objects. Undefined if this one is not worth sharing.
   * @param fill - Puts the holder's data into an object, whatever it held before.
   */
  constructor(
    pool: LeasePool<Value>,
    key: string | undefined,
    private readonly create: () => Value,
    private readonly fill: (value: Value) => void,
  ) {
    const empty = (): Slot<Value> => ({ value: create(), holder: undefined });
    this.slot = key === undefined ? empty() : pool(key, empty);
    this.take();
  }

  private take(): void {
    this.slot.holder = this;
    this.fill(this.slot.value);
  }

  /** To call when the holder's data has been replaced. */
  refill(): void {
    this.fill(this.value);
  }

  get value(): Value {
    if (this.slot.holder !== this) {
      this.slot = { value: this.create(), holder: undefined };
      this.take();
    }
    return this.slot.value;
  }
}
