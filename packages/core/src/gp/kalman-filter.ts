/** A normal belief about one linear combination of a filter's weights. */
export interface Projection {
  readonly mean: number;
  /** How much of the prior variance the data have explained. */
  readonly explained: number;
}

const triangle = (size: number): number => (size * (size + 1)) / 2;

/**
 * A Gaussian belief about weights w whose prior is standard normal. It stores D = I − cov(w), as a packed lower
 * triangle, so the prior is all zeros and weights that no observation has touched take no room. It lives in
 * ordinary arrays, since a service may hold thousands and WebAssembly memory is never given back.
 */
export class KalmanFilter {
  private size: number = 0;
  private means: Float64Array = new Float64Array(0);
  private explained: Float64Array = new Float64Array(0);

  /** The posterior mean of each weight. Those beyond its end are 0. */
  get weights(): Float64Array {
    return this.means.subarray(0, this.size);
  }

  private grow(size: number): void {
    if (size > this.means.length) {
      const { means, explained } = this;
      const capacity = size + (size >> 2);
      (this.means = new Float64Array(capacity)).set(means);
      (this.explained = new Float64Array(triangle(capacity))).set(explained);
    }
    this.size = Math.max(this.size, size);
  }

  copy(): KalmanFilter {
    const copy = new KalmanFilter();
    copy.size = this.size;
    copy.means = this.means.slice(0, this.size);
    copy.explained = this.explained.slice(0, triangle(this.size));
    return copy;
  }

  /** The belief about a · w: its mean is a · m, and its variance a · a − aᵀ D a. */
  project(a: Float64Array): Projection {
    const { means, explained } = this;
    let mean = 0;
    let half = 0;
    for (let i = 0, row = 0, size = Math.min(this.size, a.length); i < size; row += ++i) {
      if (a[i] === 0) continue;
      let sum = (explained[row + i] * a[i]) / 2;
      for (let j = 0; j < i; j++) sum += explained[row + j] * a[j];
      half += sum * a[i];
      mean += means[i] * a[i];
    }
    return { mean, explained: 2 * half };
  }

  /** Conditions on a · w + noise = value. With c = cov(w) a and S = a · c + noise: m += c (value − a · m)/S, D += c cᵀ/S. */
  observe(a: Float64Array, value: number, noiseVariance: number): void {
    const size = a.length;
    this.grow(size);
    const { means, explained } = this;
    const c = scratch(size);
    for (let i = 0, row = 0; i < size; row += ++i) {
      const own = a[i];
      let sum = own - explained[row + i] * own;
      for (let j = 0; j < i; j++) {
        sum -= explained[row + j] * a[j];
        c[j] -= explained[row + j] * own;
      }
      c[i] = sum;
    }
    let variance = 0;
    let surprise = value;
    for (let i = 0; i < size; i++) {
      variance += a[i] * c[i];
      surprise -= a[i] * means[i];
    }
    const total = Math.max(variance, 0) + noiseVariance;
    for (let i = 0, row = 0; i < size; row += ++i) {
      const gain = c[i] / total;
      means[i] += gain * surprise;
      for (let j = 0; j <= i; j++) explained[row + j] += gain * c[j];
    }
  }

  /** wᵢ ← kᵢ wᵢ + √(1 − kᵢ²) · (a fresh draw), with kᵢ = keep(i). */
  fade(keep: (index: number) => number): void {
    const { size, means, explained } = this;
    const k = scratch(size);
    for (let i = 0, row = 0; i < size; row += ++i) {
      const own = (k[i] = keep(i));
      means[i] *= own;
      for (let j = 0; j <= i; j++) explained[row + j] *= own * k[j];
    }
  }
}

let shared = new Float64Array(0);

function scratch(length: number): Float64Array {
  return shared.length >= length ? shared : (shared = new Float64Array(2 * length));
}
