/** The Cholesky factor of a matrix that grows by a row at a time. */
export class Cholesky {
  readonly rows: number[][] = [];

  /** Takes a row up to its diagonal. Its pivot is kept from falling below `least`. */
  add(entries: readonly number[], least: number): void {
    const row = this.whiten(entries.slice(0, -1));
    const pivot = row.reduce((left, value) => left - value * value, entries[row.length]);
    this.rows.push([...row, Math.sqrt(Math.max(pivot, least))]);
  }

  /** L⁻¹ values, in place. */
  whiten(values: number[]): number[] {
    for (let i = 0; i < values.length; i++) {
      const row = this.rows[i];
      let sum = values[i];
      for (let j = 0; j < i; j++) sum -= row[j] * values[j];
      values[i] = sum / row[i];
    }
    return values;
  }

  /** L⁻ᵀ values, in place. */
  backSolve(values: number[]): number[] {
    for (let i = values.length - 1; i >= 0; i--) {
      const row = this.rows[i];
      const value = (values[i] /= row[i]);
      for (let j = 0; j < i; j++) values[j] -= row[j] * value;
    }
    return values;
  }
}
