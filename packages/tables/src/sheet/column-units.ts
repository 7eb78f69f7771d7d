import { BOUND, isNumber, parseNumber, unitOf, type DecimalMark } from '../values/numbers.js';
import { factorOf, isMeasure, termsOf } from '../values/units.js';
import { commonest, type Row } from './dialect.js';
import type { Sheet } from './sheet.js';

/** The units that the sample mostly has in these columns, the commonest first. A stray one is a slip of the hand. */
export function usualUnits(sheet: Sheet, columns: readonly number[]): string[] {
  const units = columns.flatMap((column) => {
    const cells = sheet.filled(column).filter((cell) => cell !== '0');
    const own = cells.flatMap((cell) => (unitOf(cell) ? [] : (termsOf(cell.replace(BOUND, ''))?.at(-1)?.unit ?? [])));
    return own.length > cells.length / 2 ? own : [];
  });
  const names = [...new Set(units)].sort();
  const first = names[commonest(units.map((unit) => names.indexOf(unit)))];
  return names.length > 0 ? [first, ...names.filter((name) => name !== first)] : [];
}

/** The one column, among some, that is named like a unit and holds units. */
export function unitColumnOf(sheet: Sheet, columns: readonly number[]): number | undefined {
  const found = columns.filter(
    (column) =>
      /(^|[ _.])(units?|uom|einheit|unité|unidad)$|[a-z]Unit$/i.test(sheet.names[column]) &&
      !sheet.filled(column).some(isNumber) &&
      sheet.filled(column).some((cell) => isMeasure(`1 ${cell}`)),
  );
  return found.length === 1 ? found[0] : undefined;
}

/** Brings the values of one series to one unit. */
export class SeriesUnit {
  /** The unit of measure, the currency or the percent sign. */
  name: string = '';
  private readonly factors: Map<string, number> = new Map();
  /** The largest size of a number with no unit. */
  private largestBare: number = 0;
  private isStated: boolean = false;

  constructor(
    private readonly sheet: Sheet,
    private readonly mark: DecimalMark,
    private readonly usual: readonly string[],
  ) {}

  /** The value of a cell's text, or undefined if it is no number. */
  read(text: string, row: Row, column: number): number | undefined {
    const plain = parseNumber(text, this.mark);
    const value = plain ?? this.measured(text, row, column);
    if (plain !== undefined) {
      const sign = unitOf(text);
      if (sign === '') this.largestBare = Math.max(this.largestBare, Math.abs(plain));
      else if (sign !== this.name) this.takeSign(sign, row, column);
    }
    if (this.name === '%' && this.largestBare > 1)
      throw this.sheet.badCell(row, column, 'is in a column that mixes percentages and bare numbers');
    if (!this.isStated && this.name !== '' && this.factors.size > 1 && this.largestBare > 0)
      throw this.sheet.badCell(row, column, 'is in a column that mixes several units and bare numbers');
    return value;
  }

  /** A value whose unit stands in a column of its own. */
  stated(value: number, unit: string, row: Row, column: number): number {
    [this.name, this.isStated] = [this.name || unit, true];
    const factor = this.factors.get(unit) ?? (unit === this.name ? 1 : this.learn(unit, row, column));
    return Number((value * (factor as number)).toPrecision(15));
  }

  private takeSign(sign: string, row: Row, column: number): void {
    if (this.name !== '') throw this.otherUnit(row, column);
    this.name = sign;
    if (sign === '%') this.sheet.notes.add('read percentages as fractions');
    else this.sheet.notes.add('dropped the currency', undefined, sign);
  }

  private measured(text: string, row: Row, column: number): number | undefined {
    let sum: number | undefined;
    for (const { digits, unit } of termsOf(text) ?? []) {
      const [size, factor] = [parseNumber(digits, this.mark), this.factors.get(unit) ?? this.learn(unit, row, column)];
      if (size === undefined || factor === undefined) return undefined;
      sum = (sum ?? 0) + Number((size * factor).toPrecision(15));
    }
    return sum;
  }

  private learn(unit: string, row: Row, column: number): number | undefined {
    const { sheet, usual } = this;
    if (this.name === '' && factorOf(unit, '') === undefined) {
      if (usual.length === 0) return undefined;
      this.name = usual.find((one) => factorOf(unit, one) !== undefined) ?? unit;
      sheet.notes.add('read the values in', undefined, this.name);
    }
    const factor = factorOf(unit, this.name);
    if (factor === undefined) throw this.otherUnit(row, column);
    if (unit !== this.name)
      sheet.notes.add('converted', undefined, `1 ${unit} = ${`${Number(factor.toPrecision(10))} ${this.name}`.trim()}`);
    this.factors.set(unit, factor);
    return factor;
  }

  private otherUnit(row: Row, column: number): Error {
    const remedy = this.sheet.isLog ? '. If the rows are of several series, detect takes --by' : '';
    return this.sheet.badCell(row, column, `is in another unit than the ${this.name} above it${remedy}`);
  }
}
