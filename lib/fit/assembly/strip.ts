/** A strip is single-precision samples as files keep them: run after run, each a row of neighbouring points. */

const MISSING: i32 = 0x7fc00000;
const ODD = memory.data<u32>([0xcc9e2d51, 0x85ebca6b, 0xc2b2ae35, 0x9e3779b1]);

/** Widens `points` columns, a multiple of 4, into as many slots of doubles. The strip has rows up to a multiple of 2. */
export function transposeStrip(
  strip: usize,
  rowBytes: usize,
  runs: i32,
  points: i32,
  slots: usize,
  slotBytes: usize,
): void {
  for (let run = 0; run < runs; run += 2) {
    let from = strip + usize(run) * rowBytes;
    let to = slots + (usize(run) << 3);
    for (let point = 0; point < points; point += 4, from += 16, to += 4 * slotBytes) {
      const upper = v128.load(from);
      const lower = v128.load(from + rowBytes);
      const left = f32x4.shuffle(upper, lower, 0, 4, 1, 5);
      const right = f32x4.shuffle(upper, lower, 2, 6, 3, 7);
      v128.store(to, f64x2.promote_low_f32x4(left));
      v128.store(to + slotBytes, f64x2.promote_low_f32x4(f64x2.shuffle(left, left, 1, 1)));
      v128.store(to + 2 * slotBytes, f64x2.promote_low_f32x4(right));
      v128.store(to + 3 * slotBytes, f64x2.promote_low_f32x4(f64x2.shuffle(right, right, 1, 1)));
    }
  }
}

/**
 * Hashes four columns at once, without moving them. Each gets four words of 32 bits that are mixed apart, with their own
 * factors and shifts, and `words` holds them word by word. Zeros are alike, and so are missing values.
 */
export function hashStrip(strip: usize, rowBytes: usize, runs: i32, words: usize): void {
  const zero = f32x4.splat(0);
  const missing = i32x4.splat(MISSING);
  const ka = v128.load32_splat(ODD);
  const kb = v128.load32_splat(ODD, 4);
  const kc = v128.load32_splat(ODD, 8);
  const kd = v128.load32_splat(ODD, 12);
  let a = kb;
  let b = kc;
  let c = kd;
  let d = ka;
  for (let at = strip, end = strip + usize(runs) * rowBytes; at < end; at += rowBytes) {
    const sample = f32x4.add(v128.load(at), zero);
    const bits = v128.bitselect(sample, missing, f32x4.eq(f32x4.sub(sample, sample), zero));
    a = i32x4.mul(v128.xor(a, bits), ka);
    b = i32x4.mul(i32x4.add(b, bits), kb);
    c = i32x4.mul(v128.xor(c, bits), kc);
    d = i32x4.mul(i32x4.sub(d, bits), kd);
    a = v128.xor(a, i32x4.shr_u(a, 15));
    b = v128.xor(b, i32x4.shr_u(b, 13));
    c = v128.xor(c, i32x4.shr_u(c, 16));
    d = v128.xor(d, i32x4.shr_u(d, 14));
  }
  v128.store(words, a);
  v128.store(words, b, 16);
  v128.store(words, c, 32);
  v128.store(words, d, 48);
}
