import { parseBoolean, parseCell, quantityOf, quote } from "../text/cells.ts";
import type { Records } from "../text/records.ts";
import { PLAIN_ID_DIGITS, Rows, type Table } from "./table.ts";

const ZERO = 48;

/** Rows of delimited text. */
export class TextRows extends Rows {
  private readonly width: number;
  /** Whether a column has a unit or holds booleans. Most tables have none, and skip that test for each cell. */
  private readonly hasSpecial: boolean;

  constructor(
    table: Table,
    readonly records: Records,
  ) {
    super(table);
    this.width = table.columns.length;
    this.hasSpecial = table.columns.some(({ kind, unit }) => kind === "bool" || unit !== undefined);
  }

  next(): boolean {
    if (!this.records.next()) return false;
    this.records.expect(this.width);
    return true;
  }

  /** They may be of another width. */
  override skip(count: number): void {
    for (let row = 0; row < count; row++) this.records.skip();
  }

  get position(): number {
    return this.records.line;
  }

  text(column: number): string | null {
    return this.records.text(column) || null;
  }

  tryNumber(column: number): number {
    return this.records.tryNumber(column);
  }

  number(column: number): number {
    let value = this.hasSpecial ? this.special(column) : Number.NaN;
    if (Number.isNaN(value)) value = this.records.tryNumber(column);
    return Number.isNaN(value) ? this.records.number(column, this.table.columns[column].name) : value;
  }

  plainId(column: number): number {
    const { bytes, starts, ends } = this.records;
    const start = starts[column];
    const end = ends[column];
    if (end === start || end - start > PLAIN_ID_DIGITS || (bytes[start] === ZERO && end - start > 1)) return -1;
    let value = 0;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) return -1;
      value = 10 * value + digit;
    }
    return value;
  }

  /** NaN unless the cell is a boolean or a quantity in a column of those. */
  private special(column: number): number {
    const { kind, unit } = this.table.columns[column];
    if (kind === "bool") return parseBoolean(this.records.text(column));
    const quantity = unit === undefined ? undefined : quantityOf(this.records.text(column));
    if (!quantity) return Number.NaN;
    const { decimal } = this.records.dialect;
    const value = parseCell(quantity.number, decimal ?? ".", decimal !== undefined);
    // Among percentages, 0.5 may be a half or a two-hundredth.
    if (quantity.unit === unit || (quantity.unit === "" && (unit !== "%" || value === 0))) return value;
    throw this.error(
      `${quote(this.records.text(column))} is not in ${unit}, as other cells are. Use one unit.`,
      column,
    );
  }
}
