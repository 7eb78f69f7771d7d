import {
  DAY,
  clamp,
  include,
  noMoments,
  sumOf,
  valueIn,
  type Context,
  type ContextFields,
  type Moments,
  type Situation,
} from '#core';

export const deviationOf = ({ count, squares }: Moments): number => Math.sqrt(squares / count) || 0;

export interface EncoderState {
  /** The number of features so far. */
  size: number;
  /** The first of the two features of the hour. */
  hour: number | null;
  readonly fields: { readonly running: Moments; readonly slots: [value: Context[string], feature: number][] }[];
}

/** The first values of a category get a feature each, while there is room. */
const MOST = { values: 32, features: 320 };
/** A number counts as at most this many standard deviations from its mean. */
const REACH = 4;

/** Turns a situation into features: a constant, standardised numbers, one for each category's value, and the hour's wave. */
export class Encoder {
  state: EncoderState;
  private readonly kinds: [string, ContextFields[string]][];

  constructor(fields: ContextFields = {}) {
    this.kinds = Object.entries(fields);
    let size = 1;
    const own = this.kinds.map(([, kind]): EncoderState['fields'][number] => ({
      running: noMoments(),
      slots: kind === 'number' ? [[0, size++]] : [],
    }));
    this.state = { size, hour: null, fields: own };
  }

  get mostFeatures(): number {
    return Math.min(3 + sumOf(this.kinds, ([, kind]) => (kind === 'number' ? 1 : MOST.values)), MOST.features + 2);
  }

  /** Measures the numbers, and gives new values their features. */
  meet({ context, time }: Situation): void {
    const { state } = this;
    if (time !== undefined) state.hour ??= (state.size += 2) - 2;
    this.kinds.forEach(([name, kind], field) => {
      const [value, { running, slots }] = [valueIn(context, name), state.fields[field]];
      if (value === null) return;
      if (kind === 'number') return include(running, value as number);
      const hasRoom = slots.length < MOST.values && state.size < MOST.features;
      if (hasRoom && !slots.some(([known]) => known === value)) slots.push([value, state.size++]);
    });
  }

  encode({ context, time }: Situation = {}): number[] {
    const { size, hour, fields } = this.state;
    const features: number[] = Array(size).fill(0);
    features[0] = 1;
    this.kinds.forEach(([name, kind], field) => {
      const [value, { running, slots }] = [valueIn(context, name), fields[field]];
      if (value === null) return;
      if (kind === 'category') for (const [known, feature] of slots) features[feature] = Number(known === value);
      else
        features[slots[0][1]] = clamp(
          ((value as number) - running.mean) / (deviationOf(running) || Infinity),
          -REACH,
          REACH,
        );
    });
    if (hour !== null && time !== undefined) {
      const angle = (2 * Math.PI * time) / DAY;
      [features[hour], features[hour + 1]] = [Math.cos(angle), Math.sin(angle)];
    }
    return features;
  }
}
