/** TIFF's floating-point predictor for one band of float32, sixteen bytes at a time. */

/** Makes room for `bytes`, and returns where it starts. Earlier room is reused. */
export function reserve(bytes: usize): usize {
  const start = (__heap_base + 15) & ~15;
  const missing = <i32>((start + bytes + 0xffff) >>> 16) - memory.size();
  if (missing > 0) memory.grow(missing);
  return start;
}

/** Decodes `rows` rows of `width` samples in place. `spare` holds one row and 16 bytes. */
export function joinFloat32Planes(data: usize, rows: usize, width: usize, spare: usize): void {
  for (let row = data; row < data + 4 * width * rows; row += 4 * width) {
    sumBytes(row, 4 * width, spare);
    interleave(spare, width, row);
  }
}

/** Running sums, by doubling the distance four times. It reads and writes up to 15 bytes past the end. */
function sumBytes(from: usize, length: usize, to: usize): void {
  const zero = i8x16.splat(0);
  let carry = zero;
  for (let i: usize = 0; i < length; i += 16) {
    let sums = v128.load(from + i);
    sums = i8x16.add(sums, i64x2.shl(sums, 8));
    sums = i8x16.add(sums, i64x2.shl(sums, 16));
    sums = i8x16.add(sums, i64x2.shl(sums, 32));
    sums = i8x16.add(sums, i8x16.swizzle(sums, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 7, 7, 7, 7, 7, 7, 7, 7)));
    sums = i8x16.add(sums, carry);
    v128.store(to + i, sums);
    carry = i8x16.swizzle(sums, i8x16.splat(15));
  }
}

/** `planes` holds the top byte of every sample, then the next byte of each, and so on. */
function interleave(planes: usize, width: usize, to: usize): void {
  let i: usize = 0;
  for (; i + 8 <= width; i += 8) {
    const at = planes + i;
    const high = v128.or(i16x8.shl(v128.load8x8_u(at), 8), v128.load8x8_u(at + width));
    const low = v128.or(i16x8.shl(v128.load8x8_u(at + 2 * width), 8), v128.load8x8_u(at + 3 * width));
    v128.store(to + 4 * i, v128.shuffle<u16>(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(to + 4 * i, v128.shuffle<u16>(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
  for (; i < width; i++) {
    for (let byte: usize = 0; byte < 4; byte++) store<u8>(to + 4 * i + 3 - byte, load<u8>(planes + byte * width + i));
  }
}
