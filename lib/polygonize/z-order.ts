/** The Z-order curve of the root cell. It depends on the input alone, so the order of vertices along it gives ids. */
import { counting } from "../arrays.ts";
import type { Box } from "./lines.ts";

/** Two bits a level make a key of 52 bits, which a double holds. */
export const DEEPEST_LEVEL = 26;
const SIDE = 2 ** DEEPEST_LEVEL;

/** A square around everything. */
export interface Root {
  readonly x: number;
  readonly y: number;
  readonly size: number;
}

/** How many keys a cell of each level has. */
export const KEYS_IN_CELL = Float64Array.from(
  { length: DEEPEST_LEVEL + 1 },
  (_, level) => 4 ** (DEEPEST_LEVEL - level),
);

export function rootAround([xmin, ymin, xmax, ymax]: Box, margin: number): Root {
  return { x: xmin - margin, y: ymin - margin, size: Math.max(xmax - xmin, ymax - ymin) + 2 * margin };
}

/** The column or row at the deepest level. It never falls as `offset` grows, so every cell is a half-open box. */
export function stepOf(offset: number, size: number): number {
  const step = (offset / size) * SIDE;
  return step <= 0 ? 0 : step >= SIDE ? SIDE - 1 : step | 0;
}

/** Puts a zero above each of 13 bits. */
function spread(value: number): number {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

export function keyOf(root: Root, x: number, y: number): number {
  const column = stepOf(x - root.x, root.size);
  const row = stepOf(y - root.y, root.size);
  const high = spread(column >>> 13) | (spread(row >>> 13) << 1);
  return high * SIDE + (spread(column & 0x1fff) | (spread(row & 0x1fff) << 1));
}

export function keysOf(root: Root, xy: Float64Array): Float64Array {
  const keys = new Float64Array(xy.length / 2);
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(root, xy[2 * i], xy[2 * i + 1]);
  return keys;
}

/** The first key of the cell of this level that has `key`. */
export const cellStart = (key: number, level: number): number =>
  Math.floor(key / KEYS_IN_CELL[level]) * KEYS_IN_CELL[level];

export function boxOfCell(root: Root, start: number, level: number): Box {
  let { x, y, size } = root;
  for (let depth = 1; depth <= level; depth++) {
    const quadrant = Math.floor(start / KEYS_IN_CELL[depth]) % 4;
    size /= 2;
    x += (quadrant & 1) * size;
    y += (quadrant >> 1) * size;
  }
  return [x, y, x + size, y + size];
}

/** The points' numbers by key, and by x and y among equal keys. Sorts `keys` too. */
export function sortByKey(keys: Float64Array, xy: Float64Array): Uint32Array {
  const order = counting(keys.length).sort(
    (a, b) => keys[a] - keys[b] || xy[2 * a] - xy[2 * b] || xy[2 * a + 1] - xy[2 * b + 1],
  );
  keys.sort();
  return order;
}
