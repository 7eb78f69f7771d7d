// A context adds features: more weights in the level, and more functions of the point beside the one that all share.
import type { FieldValue, Visitor } from '../history/pool.js';
import { cellOf, featuresOf, isGraded, widthOf, type Factor, type Knots } from './factors.js';

/** What a factor adds to the level, or to the function and so to the choice. */
export interface Term {
  readonly factor: Factor;
  readonly role: 'level' | 'choice';
  /** The cells that have weights of their own. Any other visitor gets what all share. */
  readonly cells: readonly FieldValue[];
  /** The chance that it is there, the log likelihood in its favour, and its weights' variance if it is. */
  readonly chance: number;
  readonly evidence: number;
  readonly size: number;
}

/** The entries of a vector that are not 0. */
export type Sparse = Readonly<Record<'at' | 'values', number[]>>;

/** A visitor, as multiples of the level's weights and of the functions. `own` are the functions of their categories. */
export type Features = Readonly<Record<Term['role'], Sparse> & { own: number[] }>;

/** The level's first weights are a constant that may jump and a part that wanders. */
export const WANDER: number = 1;

function shared(): Features {
  return { level: { at: [0, WANDER], values: [1, 1] }, choice: { at: [0], values: [1] }, own: [] };
}
const SHARED = shared();

export const weightsOf = ({ factor, cells }: Term): number => cells.length * widthOf(factor);

export class Design {
  /** The prior variances of the level's weights and of the functions, and where each term's begin among those. */
  readonly sizes: Record<Term['role'], number[]>;
  readonly starts: number[];
  /** Whether the best point may depend on the visitor. */
  readonly isPersonal: boolean;
  /** The terms by which a number moves it. */
  readonly numbers: number;
  private readonly places: Map<FieldValue | undefined, number>[];

  constructor(
    readonly terms: readonly Term[],
    readonly knots: Knots,
    signal: number,
  ) {
    this.sizes = { level: [0, 0], choice: [signal] };
    this.starts = terms.map((term) => {
      const sizes = Array.from({ length: weightsOf(term) }, () => term.chance * term.size);
      return this.sizes[term.role].push(...sizes) - sizes.length;
    });
    this.isPersonal = this.sizes.choice.length > 1;
    this.numbers = terms.filter(({ role, factor: [one] }) => role === 'choice' && one.kind === 'line').length;
    const widths = terms.map(({ factor }) => widthOf(factor));
    this.places = terms.map(({ cells }, k) => new Map(cells.map((cell, i) => [cell, this.starts[k] + i * widths[k]])));
  }

  encode(visitor: Visitor): Features {
    const features = this.terms.length === 0 ? SHARED : shared();
    this.terms.forEach(({ factor, role }, term) => {
      const [start, { at, values }] = [this.places[term].get(cellOf(factor, visitor)), features[role]];
      if (start === undefined) return;
      featuresOf(factor, visitor, this.knots).forEach((value, i) => value && at.push(start + i) && values.push(value));
      if (role === 'choice' && !isGraded(factor)) features.own.push(start);
    });
    return features;
  }
}
