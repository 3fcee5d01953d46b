/** Heights to the rows of a PNG, four pixels at a time. A tile is four quarters of 256² f32, each in rows from the south. */

const HALF: usize = 256;
const QUARTER_BYTES: usize = 4 * HALF * HALF;
/** A byte that names the filter, and the pixels. */
const ROW_BYTES: usize = 1 + 6 * HALF;
const UP_FILTER: u8 = 2;

/** South-west, south-east, north-west and north-east. */
export const quarters: usize = heap.alloc(4 * QUARTER_BYTES);
export const means: usize = heap.alloc(QUARTER_BYTES);
export const rows: usize = heap.alloc(2 * HALF * ROW_BYTES + 16);
/** The codes of the row above. */
const above: usize = heap.alloc(8 * HALF);

/** Each pixel's colour is the 24 bits of round(height × perMetre) × step + zero, less the pixel's above it. */
export function writeRows(perMetre: f32, step: i32, zero: i32): void {
  const scales = f32x4.splat(perMetre);
  const steps = i32x4.splat(step);
  const zeros = i32x4.splat(zero);
  memory.fill(above, 0, 8 * HALF);
  for (let row: usize = 0; row < 2 * HALF; row++) {
    const fromSouth = 2 * HALF - 1 - row;
    let to = rows + row * ROW_BYTES;
    store<u8>(to++, UP_FILTER);
    for (let half: usize = 0; half < 2; half++) {
      const from = quarters + (2 * (fromSouth / HALF) + half) * QUARTER_BYTES + 4 * HALF * (fromSouth % HALF);
      const before = above + 4 * HALF * half;
      for (let at: usize = 0; at < 4 * HALF; at += 16, to += 12) {
        const rounded = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(from + at), scales)));
        const codes = i32x4.max_s(i32x4.add(i32x4.mul(rounded, steps), zeros), i32x4.splat(0));
        const changes = i8x16.sub(codes, v128.load(before + at));
        v128.store(before + at, codes);
        v128.store(to, i8x16.shuffle(changes, changes, 2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0));
      }
    }
  }
}

/** The tile at half its resolution, in `means`. */
export function halve(): void {
  const quarter = f32x4.splat(0.25);
  for (let child: usize = 0; child < 4; child++) {
    for (let row: usize = 0; row < HALF / 2; row++) {
      const from = quarters + child * QUARTER_BYTES + 8 * HALF * row;
      const to = means + 4 * HALF * ((child >> 1) * (HALF / 2) + row) + 2 * HALF * (child & 1);
      for (let at: usize = 0; at < 4 * HALF; at += 32) {
        const first = f32x4.add(v128.load(from + at), v128.load(from + at + 4 * HALF));
        const second = f32x4.add(v128.load(from + at, 16), v128.load(from + at + 4 * HALF, 16));
        const sums = f32x4.add(
          v128.shuffle<u32>(first, second, 0, 2, 4, 6),
          v128.shuffle<u32>(first, second, 1, 3, 5, 7),
        );
        v128.store(to + at / 2, f32x4.mul(sums, quarter));
      }
    }
  }
}
