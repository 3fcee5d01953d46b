import { Growable } from "../../arrays.ts";
import type { Box } from "../lines.ts";

/** A uniform grid over a box. A segment belongs to every bin that it comes within `pad` of, and maybe a few more. */
export class Bins {
  /** `cover` appends to it. */
  readonly covered: Growable<Uint32Array>;
  private readonly left: number;
  private readonly bottom: number;
  private readonly columnsPerUnit: number;
  private readonly rowsPerUnit: number;

  constructor(
    box: Box,
    readonly columns: number,
    readonly rows: number,
    private readonly pad: number,
    expected: number,
  ) {
    [this.left, this.bottom] = box;
    this.columnsPerUnit = columns / (box[2] - box[0]);
    this.rowsPerUnit = rows / (box[3] - box[1]);
    this.covered = new Growable(Uint32Array, expected);
  }

  boxOf(bin: number): Box {
    const x = this.left + (bin % this.columns) / this.columnsPerUnit;
    const y = this.bottom + Math.floor(bin / this.columns) / this.rowsPerUnit;
    return [x, y, x + 1 / this.columnsPerUnit, y + 1 / this.rowsPerUnit];
  }

  cover(xy: Float64Array, segment: number): void {
    const { pad } = this;
    const x1 = xy[4 * segment];
    const y1 = xy[4 * segment + 1];
    const x2 = xy[4 * segment + 2];
    const y2 = xy[4 * segment + 3];
    const first = this.columnAt(x1 - pad);
    const last = this.columnAt(x2 + pad);
    if (last - first < 2 || x1 === x2) {
      for (let column = first; column <= last; column++) this.coverColumn(column, y1, y2);
      return;
    }
    for (let column = first; column <= last; column++) {
      const from = Math.max(x1, this.left + column / this.columnsPerUnit - pad);
      const to = Math.min(x2, this.left + (column + 1) / this.columnsPerUnit + pad);
      this.coverColumn(column, y1 + ((from - x1) / (x2 - x1)) * (y2 - y1), y1 + ((to - x1) / (x2 - x1)) * (y2 - y1));
    }
  }

  private coverColumn(column: number, y1: number, y2: number): void {
    const low = (Math.min(y1, y2) - this.pad - this.bottom) * this.rowsPerUnit;
    const high = (Math.max(y1, y2) + this.pad - this.bottom) * this.rowsPerUnit;
    if (high < 0 || low > this.rows) return;
    const last = high >= this.rows ? this.rows - 1 : high | 0;
    for (let row = low <= 0 ? 0 : low | 0; row <= last; row++) this.covered.push(row * this.columns + column);
  }

  private columnAt(x: number): number {
    const column = (x - this.left) * this.columnsPerUnit;
    return column <= 0 ? 0 : column >= this.columns ? this.columns - 1 : column | 0;
  }
}

/** The segments from `firstNew` on, and the others that may come within `pad` of one of them inside the box. */
export function nearNew(xy: Float64Array, firstNew: number, box: Box, pad: number): Uint32Array {
  const count = xy.length / 4;
  const side = Math.ceil(Math.sqrt(count + 1));
  const bins = new Bins(box, side, side, pad, 4 * side);
  const { covered } = bins;
  const isMarked = new Uint8Array(side * side);
  const near = new Growable(Uint32Array);
  for (let segment = count - 1; segment >= 0; segment--) {
    covered.length = 0;
    bins.cover(xy, segment);
    let marks = 0;
    for (let i = 0; i < covered.length; i++) {
      if (segment >= firstNew) isMarked[covered.data[i]] = 1;
      marks |= isMarked[covered.data[i]];
    }
    if (marks !== 0) near.push(segment);
  }
  return near.view();
}
