import { indices } from "../../arrays.ts";
import type { RowBuffer } from "../../row-buffer.ts";
import { insertId } from "../rows.ts";

/** For each way to choose `size` of `count` positions: the chosen ones and then the others, both ascending. */
export function choices(count: number, size: number): Int32Array[] {
  const positions = indices(count);
  return Array.from({ length: 2 ** count }, (_, mask) => positions.filter((position) => mask & (1 << position)))
    .filter((chosen) => chosen.length === size)
    .map((chosen) => Int32Array.from([...chosen, ...positions.filter((position) => !chosen.includes(position))]));
}

/** Writes rows of the relation from dimension `from` to `to`: both simplices, and a cell if the buffer has room. */
export class RelationRows {
  /** The vertices of the larger simplex, and of the smaller. */
  readonly large: number;
  readonly small: number;
  private readonly largeAt: number;
  private readonly smallAt: number;
  private readonly faces: Int32Array[];
  private readonly row = new Float64Array(9);

  constructor(
    readonly from: number,
    readonly to: number,
    private readonly buffer: RowBuffer,
  ) {
    this.large = Math.max(from, to) + 1;
    this.small = Math.min(from, to) + 1;
    this.largeAt = from > to ? 0 : this.small;
    this.smallAt = from > to ? this.large : 0;
    this.faces = choices(this.large, this.small);
  }

  /** A row for each face of the larger simplex, whose ascending ids start at `ids[at]`. */
  addFaces(ids: Float64Array, at: number, cell: number): void {
    const { row, large, small, largeAt, smallAt, faces } = this;
    for (let k = 0; k < large; k++) row[largeAt + k] = ids[at + k];
    row[large + small] = cell;
    for (let face = 0; face < faces.length; face++) {
      for (let k = 0; k < small; k++) row[smallAt + k] = ids[at + faces[face][k]];
      this.buffer.push(row);
    }
  }

  /** One row, from the smaller simplex at `ids[at]` and, after it, the vertices that the larger adds. */
  addCoface(ids: Float64Array, at: number, cell: number): void {
    const { row, large, small, largeAt, smallAt } = this;
    for (let k = 0; k < small; k++) row[smallAt + k] = ids[at + k];
    for (let k = 0; k < large; k++) insertId(row, largeAt, k, ids[at + k]);
    row[large + small] = cell;
    this.buffer.push(row);
  }

  /**
   * The rows of an adjacency around the simplex at `ids[at]`, given the vertex that each of its cofacets adds. For VV
   * it is the vertex itself that has the neighbours.
   */
  addNeighbours(ids: Float64Array, at: number, apexes: Float64Array, count: number): void {
    const { row, from: shared, large } = this;
    for (let i = 0; i < count; i++) {
      if (shared === 0) {
        row[0] = ids[at];
        row[1] = apexes[i];
        this.buffer.push(row);
        continue;
      }
      this.putCofacet(0, ids, at, apexes[i]);
      for (let j = 0; j < count; j++) {
        if (j === i) continue;
        this.putCofacet(large, ids, at, apexes[j]);
        this.buffer.push(row);
      }
    }
  }

  private putCofacet(to: number, ids: Float64Array, at: number, apex: number): void {
    for (let k = 0; k < this.from; k++) this.row[to + k] = ids[at + k];
    insertId(this.row, to, this.from, apex);
  }
}
