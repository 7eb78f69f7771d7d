import { addPackedOuter, multiplyPacked, packedForm, triangle } from '../linear/packed.js';
import { zeros } from '../linear/zeros.js';

/** A normal belief about one linear combination of a filter's weights. */
export interface Projection {
  readonly mean: number;
  /** How much of the prior variance the data have explained. */
  readonly explained: number;
}

const NOTHING = zeros(0);

/**
 * A Gaussian belief about weights w whose prior is standard normal. It stores D = I − cov(w), as a packed lower
 * triangle, so the prior is all zeros and weights that no observation has touched take no room. It lives in
 * ordinary arrays, since a service may hold thousands and WebAssembly memory is never given back.
 */
export class KalmanFilter {
  private size: number = 0;
  private capacity: number = 0;
  /** The means, and from `capacity` on the rows of D. One array, as each costs more than a small filter's numbers. */
  private data: number[] = NOTHING;

  /** The posterior mean of each weight. Those beyond its end are 0. */
  get weights(): number[] {
    return this.data.slice(0, this.size);
  }

  private grow(size: number): void {
    if (size > this.capacity) this.take(this, size + (size >> 2));
    this.size = Math.max(this.size, size);
  }

  private take({ size, capacity, data }: KalmanFilter, room: number): void {
    const own = (this.data = room === capacity ? data.slice() : zeros(room + triangle(room)));
    if (room !== capacity) {
      for (let i = 0; i < size; i++) own[i] = data[i];
      for (let i = 0, end = triangle(size); i < end; i++) own[room + i] = data[capacity + i];
    }
    this.size = size;
    this.capacity = room;
  }

  copy(): KalmanFilter {
    const copy = new KalmanFilter();
    copy.take(this, this.size);
    return copy;
  }

  /** The belief about a · w: its mean is a · m, and its variance a · a − aᵀ D a. */
  project(a: Float64Array): Projection {
    const { data, capacity } = this;
    const size = Math.min(this.size, a.length);
    let mean = 0;
    for (let i = 0; i < size; i++) mean += data[i] * a[i];
    return { mean, explained: packedForm(data, capacity, a, size) };
  }

  /** Conditions on a · w + noise = value. With c = cov(w) a and S = a · c + noise: m += c (value − a · m)/S, D += c cᵀ/S. */
  observe(a: Float64Array, value: number, noiseVariance: number): void {
    const size = a.length;
    this.grow(size);
    const { data, capacity } = this;
    const c = scratch(size);
    multiplyPacked(c, data, capacity, a);
    let variance = 0;
    let surprise = value;
    for (let i = 0; i < size; i++) {
      variance += a[i] * (c[i] = a[i] - c[i]);
      surprise -= a[i] * data[i];
    }
    const precision = 1 / (Math.max(variance, 0) + noiseVariance);
    for (let i = 0; i < size; i++) data[i] += c[i] * precision * surprise;
    addPackedOuter(data, capacity, c, size, precision);
  }

  /** wᵢ ← kᵢ wᵢ + √(1 − kᵢ²) · (a fresh draw), with kᵢ = keep(i). */
  fade(keep: (index: number) => number): void {
    const { size, data, capacity } = this;
    const k = scratch(size);
    for (let i = 0, row = capacity; i < size; row += ++i) {
      const own = (k[i] = keep(i));
      data[i] *= own;
      for (let j = 0; j <= i; j++) data[row + j] *= own * k[j];
    }
  }
}

let shared = new Float64Array(0);

function scratch(length: number): Float64Array {
  return shared.length >= length ? shared : (shared = new Float64Array(2 * length));
}
