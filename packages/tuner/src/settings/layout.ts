import type { Region, RegionSpace } from '#agents';
import { InputError, PointIndex, isRecord, refuse, show, type Point } from '#core';
import { refuseName, type Entries, type Value } from './declaration.js';
import { scaleOf, type Scale } from './scale.js';
import { combinationsOf, spaceOf } from './settings-space.js';

export type Named = Record<string, Value>;
export type Allowed = (settings: Named) => unknown;

const MOST_SHARED = 4096;
/** As a share of a setting's range. */
const NEAR = 1 / 16;
/** A uniform draw is among all combinations up to `listed`, and otherwise among so many that are spread over them. */
const CHOICES = { listed: 10_000, spread: 32 };

/** A promise would count as true, and permit everything. */
function verdictOf(answer: unknown): boolean {
  if (answer instanceof Promise) throw new InputError('allowed must return true or false, and not a promise');
  return Boolean(answer);
}

/** Translates between settings by name, their values in order, and points of the model's space. */
export class Layout {
  readonly scales: readonly Scale[];
  readonly space: RegionSpace;
  /** True if `allowed` permits nothing. The space then ignores it, so that a store can still be read. */
  private readonly isBarren: boolean;

  private readonly points: WeakMap<readonly Value[], Point | null> = new WeakMap();
  private readonly valuesByPoint: WeakMap<Point, readonly Value[]> = new WeakMap();
  private readonly spellings: Map<string, readonly Value[]> = new Map();
  private listed: PointIndex | undefined;

  constructor(
    readonly entries: Entries,
    readonly allowed: Allowed | undefined,
  ) {
    this.scales = entries.map(scaleOf);
    const space = spaceOf(this.scales, allowed && ((point) => verdictOf(allowed(this.named(this.valuesAt(point))))));
    this.isBarren = !space;
    this.space = space ?? (spaceOf(this.scales) as RegionSpace);
  }

  requireChoice(owner: string): this {
    if (this.isBarren)
      throw new InputError(`${owner}: allowed must permit some settings, but returned false for all that were tried`);
    return this;
  }

  /** What a uniform draw is among. */
  get choices(): PointIndex {
    if (this.listed) return this.listed;
    const { scales, space } = this;
    const isFew = scales.reduce((product, { count }) => product * count, 1) <= CHOICES.listed;
    const points = isFew ? combinationsOf(scales) : (space.region as Region).cover(CHOICES.spread);
    const askable = points.map((point) => this.valuesAt(point)).filter((values) => this.permits(values));
    return (this.listed = new PointIndex(askable.map((values) => this.pointOf(values) as Point)));
  }

  valuesAt(point: Point): Value[] {
    return this.scales.map((scale, axis) => scale.nearest(point[axis]));
  }

  named(values: readonly Value[]): Named {
    return Object.fromEntries(this.entries.map(([name], axis) => [name, values[axis]]));
  }

  /** Undefined if a value has been retired, and has no place between the others. */
  pointOf(values: readonly (Value | undefined)[]): Point | undefined {
    const point = this.scales.map((scale, axis) => scale.place(values[axis]));
    return point.every((place) => place !== undefined) ? point : undefined;
  }

  /** The same, for values that are kept and asked about again. */
  placeOf(values: readonly Value[]): Point | undefined {
    let point = this.points.get(values);
    if (point === undefined) this.points.set(values, (point = this.pointOf(values) ?? null));
    return point ?? undefined;
  }

  /** One array for equal values, as far as it remembers, so that many asks take little room. */
  shared(values: readonly Value[]): readonly Value[] {
    if (this.points.has(values)) return values;
    const { spellings } = this;
    const text = JSON.stringify(values);
    if (spellings.size >= MOST_SHARED) spellings.clear();
    return spellings.get(text) ?? (spellings.set(text, values), values);
  }

  /** The shared values of a point that the policy draws from. */
  sharedAt(point: Point): readonly Value[] {
    let values = this.valuesByPoint.get(point);
    if (!values) this.valuesByPoint.set(point, (values = this.shared(this.valuesAt(point))));
    return values;
  }

  /** Whether two sets of values differ in no category, and by little in any number. */
  areNear(one: readonly Value[], other: readonly Value[]): boolean {
    const [a, b] = [this.placeOf(one), this.placeOf(other)];
    if (!a || !b) return false;
    return this.scales.every(
      ({ low, high, ordered }, axis) => Math.abs(a[axis] - b[axis]) <= (ordered ? NEAR * (high - low) : 0),
    );
  }

  /** A value, or where an ordered setting has more than so many, the nearest of so many that are evenly spaced. */
  coarsened(axis: number, value: Value, most: number): Value {
    const { low, high, count, ordered, place, nearest } = this.scales[axis];
    const at = ordered && count > most ? place(value) : undefined;
    if (at === undefined) return value;
    return nearest(
      low + ((high - low) * (Math.min(Math.floor((most * (at - low)) / (high - low)), most - 1) + 0.5)) / most,
    );
  }

  permits(values: readonly Value[]): boolean {
    return this.placeOf(values) !== undefined && (!this.allowed || verdictOf(this.allowed(this.named(values))));
  }

  /** Checks settings that a user wants to be served. */
  permittedValuesOf(owner: string, settings: unknown): Value[] {
    const values = this.valuesOf(owner, settings);
    return this.permits(values) ? values : refuse(owner, 'settings', 'ones that `allowed` permits', settings);
  }

  /** Checks settings that a user gives. */
  valuesOf(owner: string, settings: unknown): Value[] {
    if (!isRecord(settings)) refuse(owner, 'settings', 'an object with a value for each setting', settings);
    const given = new Map(Object.entries(settings));
    for (const name of given.keys())
      if (!this.entries.some(([known]) => known === name)) refuseName(owner, name, this.entries);
    return this.entries.map(([name], axis) => {
      const { place, rule } = this.scales[axis];
      if (place(given.get(name)) === undefined) refuse(owner, `setting ${show(name)}`, rule, given.get(name));
      return given.get(name) as Value;
    });
  }

  /** Where a point of another layout lies in this one. */
  movedFrom(old: Pick<Layout, 'scales'>, point: Point): Point | undefined {
    return this.pointOf(old.scales.map((scale, axis) => scale.exactly(point[axis])));
  }
}
