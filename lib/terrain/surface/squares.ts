/** A field on an unbounded grid that is worked out a square at a time, where it is needed, and then kept for a while. */
import { LRUCache } from "lru-cache";

export const SQUARE = 256;

/** SQUARE² values in rows. It is empty if the field has none there. */
export type Square = Float32Array;
export const EMPTY_SQUARE: Square = new Float32Array(0);

const KEPT_BYTES = 2 ** 23;

/** Remembers what `make` gave for the square in a column and a row. */
export function keptSquares<Value extends ArrayBufferView>(
  make: (column: number, row: number) => Promise<Value>,
): (column: number, row: number) => Promise<Value> {
  const kept = new LRUCache<string, Value>({ maxSize: KEPT_BYTES, sizeCalculation: (value) => 256 + value.byteLength });
  return async (column, row) => {
    const key = `${column} ${row}`;
    const value = kept.get(key) ?? (await make(column, row));
    kept.set(key, value);
    return value;
  };
}

/** Reads the field between its nodes, which lie at whole numbers. */
export class SquareReader {
  private left = Number.NaN;
  private top = Number.NaN;
  private square = EMPTY_SQUARE;
  private readonly squareAt: (column: number, row: number) => Promise<Square>;

  constructor(make: (column: number, row: number) => Promise<Square>) {
    this.squareAt = keptSquares(make);
  }

  /** Undefined unless the four nodes lie in the square that `read` used last. Nearly all do, and this does not wait. */
  peek(x: number, y: number): number | undefined {
    const column = Math.floor(x) - this.left;
    const row = Math.floor(y) - this.top;
    if (!(column >= 0 && column < SQUARE - 1 && row >= 0 && row < SQUARE - 1)) return undefined;
    const { square } = this;
    if (square.length === 0) return Number.NaN;
    const at = row * SQUARE + column;
    return bilinear(x, y, square[at], square[at + 1], square[at + SQUARE], square[at + SQUARE + 1]);
  }

  /** NaN unless the nearest node has a value. Other nodes that have none are left out. */
  async read(x: number, y: number): Promise<number> {
    const nodes = [0, 0, 0, 0];
    for (let corner = 3; corner >= 0; corner--) {
      const column = Math.floor(x) + (corner & 1);
      const row = Math.floor(y) + (corner >> 1);
      const left = Math.floor(column / SQUARE) * SQUARE;
      const top = Math.floor(row / SQUARE) * SQUARE;
      if (left !== this.left || top !== this.top) this.square = await this.squareAt(left / SQUARE, top / SQUARE);
      this.left = left;
      this.top = top;
      nodes[corner] = this.square[(row - top) * SQUARE + column - left] ?? Number.NaN;
    }
    return bilinear(x, y, nodes[0], nodes[1], nodes[2], nodes[3]);
  }
}

function bilinear(x: number, y: number, a: number, b: number, c: number, d: number): number {
  const u = x - Math.floor(x);
  const v = y - Math.floor(y);
  const nearest = v < 0.5 ? (u < 0.5 ? a : b) : u < 0.5 ? c : d;
  if (Number.isNaN(nearest)) return nearest;
  const above = a + (b - a) * u;
  const value = above + (c + (d - c) * u - above) * v;
  if (!Number.isNaN(value)) return value;
  const weights = [(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v];
  let sum = 0;
  let total = 0;
  for (const [corner, node] of [a, b, c, d].entries()) {
    if (Number.isNaN(node)) continue;
    sum += weights[corner] * node;
    total += weights[corner];
  }
  return sum / total;
}
