/** Square blocks of path lengths in the min-plus kernel's memory. */
import kernel from "../../../generated/isomap/min-plus.wasm.ts";
import { instantiate } from "../../wasm.ts";
import { Heap, type HeapExports } from "./heap.ts";
import { arrayOf, bytesPer, type Lengths, type Precision, TILE } from "./lengths.ts";

/** An address, and the bytes from an entry to the one below and to the one beside it. */
export interface Matrix {
  readonly at: number;
  readonly down: number;
  readonly across: number;
}

/** Of a product. Rows and columns are rounded up to whole tiles, so what lies past them must be infinite. */
export interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly terms: number;
}

interface Kernel extends HeapExports {
  attach(mostRows: number): void;
  multiply(
    isSingle: boolean,
    rows: number,
    columns: number,
    terms: number,
    upperOnly: boolean,
    ...matrices: number[]
  ): void;
  extend(isSingle: boolean, rows: number, size: number, c: number, d: number, down: number): number;
  transpose(isSingle: boolean, to: number, from: number, rows: number, columns: number, down: number): void;
  closeTile(isSingle: boolean, at: number, down: number): void;
}

const MOST_HALVED = 256;

export const transposed = ({ at, down, across }: Matrix): Matrix => ({ at, down: across, across: down });

const partOf = (matrix: Matrix, row: number, column: number): Matrix => ({
  ...matrix,
  at: matrix.at + row * matrix.down + column * matrix.across,
});
const inTiles = (count: number): number => TILE * Math.ceil(count / TILE);

/** Room for `count` blocks in a row, each `side` entries square. Memory that is never touched costs nothing. */
export class Workspace {
  private readonly wasm = instantiate<Kernel>(kernel);
  private readonly heap = new Heap(this.wasm);
  private readonly isSingle: boolean;
  private readonly first: Matrix;

  constructor(
    private readonly side: number,
    private readonly precision: Precision,
    count: number,
  ) {
    const size = bytesPer(precision);
    this.isSingle = precision === "float32";
    this.wasm.attach(side);
    this.first = { at: this.heap.allocate(count * side * side * size), down: side * size, across: size };
  }

  block(slot: number): Matrix {
    return partOf(this.first, slot * this.side, 0);
  }

  values(slot: number): Lengths {
    return this.heap.view<Lengths>(arrayOf(this.precision), this.block(slot).at, this.side ** 2);
  }

  bytes(slot: number, count = 1): Uint8Array {
    return this.heap.view(Uint8Array, this.block(slot).at, count * this.side * this.first.down);
  }

  /** Fills the slots from `slot` on. */
  load(slot: number, bytes: Uint8Array): Matrix {
    this.heap.view(Uint8Array, this.block(slot).at, bytes.length).set(bytes);
    return this.block(slot);
  }

  /** c = min(c, a ⊗ b). If that is known to be symmetric, half of it is computed and the rest mirrored. */
  multiply(c: Matrix, a: Matrix, b: Matrix, shape: Shape, isSymmetric = false): void {
    this.accumulate(c, a, b, shape, isSymmetric);
    if (isSymmetric) this.transpose(c, c, shape.rows, shape.rows);
  }

  /** If the two are one square, its upper triangle replaces the lower. */
  transpose(to: Matrix, from: Matrix, rows: number, columns: number): void {
    this.wasm.transpose(this.isSingle, to.at, from.at, rows, columns, from.down);
  }

  /**
   * Turns a square with a zero diagonal into its shortest paths, by Kleene's recursion, so that nearly all of the work
   * is products. A symmetric square takes half of it, and only its upper triangle is read. A large one is split
   * unevenly, which moves most of that work into `extend`, where most edges are skipped.
   */
  close(square: Matrix, size: number, isSymmetric: boolean): void {
    if (size <= TILE) {
      if (isSymmetric) this.transpose(square, square, size, size);
      this.wasm.closeTile(this.isSingle, square.at, square.down);
      return;
    }
    const m = inTiles(size > MOST_HALVED ? size * (7 / 8) : size / 2);
    const n = size - m;
    const [first, second, upper, lower] = [square, partOf(square, m, m), partOf(square, 0, m), partOf(square, m, 0)];
    this.close(first, m, isSymmetric);
    if (isSymmetric) this.transpose(lower, upper, m, n);
    else this.accumulate(upper, first, upper, { rows: m, columns: n, terms: m }, false);
    this.extend(lower, first, n, m);
    const back = isSymmetric ? transposed(lower) : upper;
    this.accumulate(second, lower, back, { rows: n, columns: n, terms: m }, isSymmetric);
    this.close(second, n, isSymmetric);
    this.accumulate(lower, second, lower, { rows: n, columns: m, terms: n }, false);
    if (isSymmetric) this.transpose(upper, lower, n, m);
    else this.accumulate(upper, upper, second, { rows: m, columns: n, terms: n }, false);
    this.multiply(first, upper, lower, { rows: m, columns: m, terms: n }, isSymmetric);
  }

  /** Follows the edges of some rows with the shortest paths among the `size` vertices that they lead to. */
  private extend(edges: Matrix, paths: Matrix, rows: number, size: number): void {
    const done = this.wasm.extend(this.isSingle, rows, size, edges.at, paths.at, paths.down);
    if (done === rows) return;
    const top = done - (done % TILE);
    const rest = partOf(edges, top, 0);
    this.accumulate(rest, rest, paths, { rows: rows - top, columns: size, terms: size }, false);
  }

  private accumulate(c: Matrix, a: Matrix, b: Matrix, { rows, columns, terms }: Shape, upperOnly: boolean): void {
    const matrices = [c.at, c.down, a.at, a.down, a.across, b.at, b.down, b.across];
    this.wasm.multiply(this.isSingle, inTiles(rows), inTiles(columns), terms, upperOnly, ...matrices);
  }
}
