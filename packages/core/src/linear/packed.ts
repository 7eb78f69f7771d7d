// A symmetric matrix D as the rows of its lower triangle, one after another from `start` in an ordinary array.
// The long loops take four rows at a time, which share their loads: that is over twice as fast as one.

export const triangle = (size: number): number => (size * (size + 1)) / 2;

/** out = D a */
export function multiplyPacked(out: Float64Array, data: number[], start: number, a: Float64Array): void {
  for (let i = 0, r0 = start; i < a.length; i += 4) {
    const end = Math.min(i + 4, a.length);
    const whole = end === i + 4;
    if (whole) {
      const r1 = r0 + i + 1;
      const r2 = r1 + i + 2;
      const r3 = r2 + i + 3;
      const a0 = a[i];
      const a1 = a[i + 1];
      const a2 = a[i + 2];
      const a3 = a[i + 3];
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let j = 0; j < i; j++) {
        const d0 = data[r0 + j];
        const d1 = data[r1 + j];
        const d2 = data[r2 + j];
        const d3 = data[r3 + j];
        const x = a[j];
        s0 += d0 * x;
        s1 += d1 * x;
        s2 += d2 * x;
        s3 += d3 * x;
        out[j] += d0 * a0 + d1 * a1 + (d2 * a2 + d3 * a3);
      }
      out[i] = s0;
      out[i + 1] = s1;
      out[i + 2] = s2;
      out[i + 3] = s3;
    }
    // What is left: the corner of four rows, or all of the last few.
    for (let k = i; k < end; r0 += ++k) {
      const own = a[k];
      let sum = (whole ? out[k] : 0) + data[r0 + k] * own;
      for (let j = whole ? i : 0; j < k; j++) {
        sum += data[r0 + j] * a[j];
        out[j] += data[r0 + j] * own;
      }
      out[k] = sum;
    }
  }
}

/** D += scale · c cᵀ, over the first `size` entries. */
export function addPackedOuter(data: number[], start: number, c: Float64Array, size: number, scale: number): void {
  for (let i = 0, r0 = start; i < size; i += 4) {
    const end = Math.min(i + 4, size);
    const whole = end === i + 4;
    if (whole) {
      const r1 = r0 + i + 1;
      const r2 = r1 + i + 2;
      const r3 = r2 + i + 3;
      const g0 = scale * c[i];
      const g1 = scale * c[i + 1];
      const g2 = scale * c[i + 2];
      const g3 = scale * c[i + 3];
      for (let j = 0; j < i; j++) {
        const x = c[j];
        data[r0 + j] += g0 * x;
        data[r1 + j] += g1 * x;
        data[r2 + j] += g2 * x;
        data[r3 + j] += g3 * x;
      }
    }
    for (let k = i; k < end; r0 += ++k) {
      const gain = scale * c[k];
      for (let j = whole ? i : 0; j <= k; j++) data[r0 + j] += gain * c[j];
    }
  }
}
