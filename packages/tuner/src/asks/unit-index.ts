import type { HashedUnit } from './unit-hash.js';

const LEAST_SLOTS = 8;
const SHARDS = 16;

/** A table with linear probing. A Map whose keys come and go takes over 100 bytes for each, and this about 30. */
class Shard {
  private size: number = 0;
  /** Each slot's ask, or 0, and its unit. */
  private numbers: Float64Array = new Float64Array(LEAST_SLOTS);
  private units: Float64Array = new Float64Array(LEAST_SLOTS);
  /** Random, so that a caller who knows the key still cannot choose units that crowd one place. */
  private readonly stretch: number = 2 ** 20 * (1 + Math.random());

  /** The slot that has a unit, or the empty one where it belongs. */
  private slotOf(unit: HashedUnit): number {
    const { numbers, units } = this;
    const stretched = unit * this.stretch;
    let slot = Math.floor((stretched - Math.floor(stretched)) * numbers.length);
    while (numbers[slot] !== 0 && units[slot] !== unit) slot = (slot + 1) & (numbers.length - 1);
    return slot;
  }

  /** The number of a unit's ask, or 0. */
  get(unit: HashedUnit): number {
    return this.numbers[this.slotOf(unit)];
  }

  private place(unit: HashedUnit, number: number): void {
    const slot = this.slotOf(unit);
    this.numbers[slot] = number;
    this.units[slot] = unit;
  }

  /** The unit must not be there yet. */
  add(unit: HashedUnit, number: number): void {
    const { numbers, units } = this;
    if (++this.size > 0.7 * numbers.length) {
      [this.numbers, this.units] = [new Float64Array(2 * numbers.length), new Float64Array(2 * numbers.length)];
      for (let slot = 0; slot < numbers.length; slot++) if (numbers[slot] !== 0) this.place(units[slot], numbers[slot]);
    }
    this.place(unit, number);
  }

  /** The unit must be there. */
  delete(unit: HashedUnit): void {
    const { numbers, units } = this;
    let slot = this.slotOf(unit);
    numbers[slot] = 0;
    this.size--;
    // Those that had to pass the slot are placed anew.
    while (numbers[(slot = (slot + 1) & (numbers.length - 1))] !== 0) {
      const number = numbers[slot];
      numbers[slot] = 0;
      this.place(units[slot], number);
    }
  }
}

/** Finds a unit's ask. Its shards grow at different times, so that no call has to place a million units anew. */
export class UnitIndex {
  private readonly shards: Shard[] = [];

  of(unit: HashedUnit): Shard {
    return (this.shards[Math.floor(unit * SHARDS)] ??= new Shard());
  }
}
