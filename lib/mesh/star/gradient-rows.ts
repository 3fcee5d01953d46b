import type { RowBuffer } from "../../row-buffer.ts";
import { insertId } from "../rows.ts";
import type { Vertices } from "../views.ts";
import { type LowerStar, NONE } from "./lower-star.ts";
import type { Link, StarVisitor } from "./star.ts";

/** Writes what a `LowerStar` found. */
export class GradientRows implements StarVisitor {
  /** Critical cells by dimension. */
  readonly counts = [0, 0, 0, 0];
  private readonly row = new Float64Array(7);

  /**
   * `pairs` take dim, v0, v1, v2 and apex. There is one for each dimension, which keeps the −1s apart from the ids and
   * the file small. `cells` takes dim, v0 to v3, vertex and value.
   */
  constructor(
    private readonly lower: LowerStar,
    private readonly mesh: Vertices,
    private readonly pairs: readonly RowBuffer[],
    private readonly cells: RowBuffer,
  ) {}

  visit({ centre }: Link): void {
    const { ids } = this.mesh;
    const { steepest, pairs, pairCount, critical, criticalCount } = this.lower;
    if (steepest === NONE) this.addCell(centre, NONE, NONE, NONE);
    else this.addPair(0, ids[centre], NONE, NONE, ids[steepest]);
    for (let at = 0; at < 3 * pairCount; at += 3) {
      const low = Math.min(centre, pairs[at]);
      const high = Math.max(centre, pairs[at]);
      const third = pairs[at + 1];
      if (third === NONE) {
        this.addPair(1, ids[low], ids[high], NONE, ids[pairs[at + 2]]);
      } else {
        const middle = Math.max(low, Math.min(high, third));
        this.addPair(2, ids[Math.min(low, third)], ids[middle], ids[Math.max(high, third)], ids[pairs[at + 2]]);
      }
    }
    for (let at = 0; at < 3 * criticalCount; at += 3) {
      this.addCell(centre, critical[at], critical[at + 1], critical[at + 2]);
    }
  }

  private addPair(dim: number, v0: number, v1: number, v2: number, apex: number): void {
    const rows = this.pairs[dim];
    const { data, stride } = rows;
    const at = rows.next();
    data[at] = dim;
    data[at + stride] = v0;
    data[at + 2 * stride] = v1;
    data[at + 3 * stride] = v2;
    data[at + 4 * stride] = apex;
  }

  private addCell(...corners: number[]): void {
    const { row, mesh } = this;
    row.fill(NONE);
    let size = 0;
    for (const vertex of corners) if (vertex !== NONE) insertId(row, 1, size++, mesh.ids[vertex]);
    row[0] = size - 1;
    row[5] = mesh.ids[corners[0]];
    row[6] = mesh.values[corners[0]];
    this.cells.push(row);
    this.counts[size - 1]++;
  }
}
