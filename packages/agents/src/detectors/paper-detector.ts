import {
  HalfGaps,
  Lease,
  SHORT_TAIL,
  choiceField,
  leasePool,
  numberField,
  parseOptions,
  unitPrior,
  widthsOf,
  withDefault,
  type Kernel,
  type Parsed,
  type Point,
  type Prior,
  type Space,
  type UnitPrior,
} from '#core';
import { PRIOR_FIELDS, type PriorOptions } from '../priors/prior-options.js';
import { standalone, type Detector, type Monitor } from './detector.js';

/** The parameters of the paper's Algorithm 1. With e = (2α + d)/(2α + d + 1), for halves of n samples: */
export interface PaperDetectorOptions extends PriorOptions {
  /** C ≥ 0: the alarm is raised above C·n⁻ᵉ, in units of the prior variance. Default 2.6. */
  readonly threshold?: number;
  /** c > 0: each half is fitted with ridge n·c·n⁻ᵉ. Default 1. */
  readonly regularization?: number;
  /** The squared L2 distance as the `'mean'` over the domain (the default), or as the `'integral'`. */
  readonly distance?: 'mean' | 'integral';
  /** `'thinned'` (the default) tests every n up to 48 and six longer ones, up to 384. `'all'` tests every n. */
  readonly tails?: 'thinned' | 'all';
}

export const PAPER_DETECTOR_FIELDS = {
  threshold: withDefault(numberField("C, the detector's threshold", { min: 0 }), 2.6),
  regularization: withDefault(numberField("c, the detector's regularisation", { min: 1e-9 }), 1),
  distance: withDefault(choiceField('the reading of the L2 distance', ['mean', 'integral']), 'mean'),
  tails: withDefault(choiceField('which tails above 48 are tested', ['thinned', 'all']), 'thinned'),
};

/** 48 · √2ᵏ. A tail of n is tested at every ⌈n/48⌉th sample, as it moves that much more slowly. */
const LONG_TAILS = [68, 96, 136, 192, 272, 384];
const LEAST_ROOM = 128;
const MOST_KEPT = 1024;
const scratch = leasePool<HalfGaps>();

/** α. RBF and independent arms are infinitely smooth, and a custom kernel counts as Matérn 5/2. */
export function smoothnessOf({ spec }: Kernel): number {
  return spec ? (spec.smoothness ?? Infinity) : 2.5;
}

interface PaperMonitorState {
  samples: { point: Point; value: number }[];
  seen: number;
}

/** Algorithm 1, run on the tails of the samples since the last alarm. */
export class PaperMonitor implements Monitor<PaperMonitorState> {
  readonly uniformOnly: boolean = true;
  private readonly prior: UnitPrior;
  private readonly exponent: number;
  private readonly thresholds: number[] = [];
  private state: PaperMonitorState = { samples: [], seen: 0 };
  private gaps: Lease<HalfGaps>;

  constructor(
    space: Space,
    prior: Prior,
    private readonly settings: Parsed<typeof PAPER_DETECTOR_FIELDS>,
  ) {
    this.prior = unitPrior(space, prior);
    this.exponent = 1 - 1 / (2 * smoothnessOf(prior.kernel) + space.dimension + 1);
    this.gaps = this.gapsFor(LEAST_ROOM);
  }

  private gapsFor(capacity: number): Lease<HalfGaps> {
    const {
      prior: { space, kernel },
      settings: { regularization },
      exponent,
    } = this;
    const key =
      kernel.spec && space.kind === 'grid'
        ? JSON.stringify([space.low, space.high, space.shape, kernel.spec, regularization, capacity])
        : undefined;
    const create = (): HalfGaps => new HalfGaps(space, kernel, (n) => regularization * n ** (1 - exponent), capacity);
    return new Lease(scratch, key, create, (gaps) => {
      gaps.clear();
      for (const { point, value } of this.state.samples) gaps.add(point, value);
    });
  }

  private exceeds(n: number): boolean {
    const { threshold, distance } = this.settings;
    this.thresholds[n] ??=
      (threshold * n ** -this.exponent) /
      (distance === 'mean' ? 1 : widthsOf(this.prior.space).reduce((a, b) => a * b));
    return this.gaps.value.gap(n) > this.thresholds[n];
  }

  private anyTailExceeds(): boolean {
    const { samples, seen } = this.state;
    const all = this.settings.tails === 'all';
    const longest = samples.length >> 1;
    for (let n = 1; n <= longest && (all || n <= SHORT_TAIL); n++) if (this.exceeds(n)) return true;
    return !all && LONG_TAILS.some((n) => n <= longest && seen % Math.ceil(n / SHORT_TAIL) === 0 && this.exceeds(n));
  }

  update(point: Point, reward: number): boolean {
    const { samples, seen } = this.state;
    const value = (reward - this.prior.mean) / this.prior.scale;
    if (samples.length === this.gaps.value.capacity) {
      const full = this.settings.tails === 'thinned' && samples.length >= MOST_KEPT;
      this.load({ samples: full ? samples.slice(-2 * Math.max(...LONG_TAILS)) : samples, seen }, 1);
    }
    this.gaps.value.add(point, value);
    this.state.samples.push({ point, value });
    this.state.seen++;
    if (!this.anyTailExceeds()) return false;
    this.clear();
    return true;
  }

  clear(): void {
    this.state = { samples: [], seen: 0 };
    this.gaps.value.clear();
  }

  save(): PaperMonitorState {
    return this.state;
  }

  load(state: PaperMonitorState, room: number = 0): void {
    this.state = state;
    const capacity = Math.max(2 ** Math.ceil(Math.log2(state.samples.length + room)), LEAST_ROOM);
    // The largest has 28 MB, which a new one would double until the next collection.
    if (capacity === this.gaps.value.capacity) this.gaps.refill();
    else this.gaps = this.gapsFor(capacity);
  }
}

/**
 * The paper's detector. After each sample it splits every tail into halves, fits a GP mean to each, and raises
 * an alarm if they lie too far apart. The samples must be uniform: for any others, see `detectChanges`.
 */
export function paperDetector(options?: PaperDetectorOptions): Detector {
  const settings = parseOptions('paperDetector', { ...PRIOR_FIELDS, ...PAPER_DETECTOR_FIELDS }, options);
  return standalone('paperDetector', true, settings, (space, prior) => new PaperMonitor(space, prior, settings));
}
