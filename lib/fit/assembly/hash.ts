/** A 128-bit hash of a point's samples, in the manner of MurmurHash3. Zeros are alike, and so are missing values. */

const C1: u64 = 0x87c37b91114253d5;
const C2: u64 = 0x4cf5ad432745937f;
const MISSING: u64 = 0x7ff8000000000000;

function bitsAt(at: usize): u64 {
  const x = load<f64>(at) + 0;
  return x - x === 0 ? reinterpret<u64>(x) : MISSING;
}

function avalanche(bits: u64): u64 {
  const once = (bits ^ (bits >> 33)) * 0xff51afd7ed558ccd;
  const twice = (once ^ (once >> 33)) * 0xc4ceb9fe1a85ec53;
  return twice ^ (twice >> 33);
}

/** Writes it to `key` as three whole doubles of 43, 43 and 42 bits. There must be room for one more sample. */
export function hashSamples(samples: usize, count: i32, key: usize): void {
  const end = samples + (usize(count) << 3);
  store<f64>(end, 0);
  let a: u64 = C1;
  let b: u64 = C2;
  for (let at = samples; at < end; at += 16) {
    a = (rotl<u64>(a ^ (rotl<u64>(bitsAt(at) * C1, 31) * C2), 27) + b) * 5 + 0x52dce729;
    b = (rotl<u64>(b ^ (rotl<u64>(bitsAt(at + 8) * C2, 33) * C1), 31) + a) * 5 + 0x38495ab5;
  }
  const low = avalanche(a + b);
  const high = avalanche(a + 2 * b) + low;
  store<f64>(key, f64(low >> 21));
  store<f64>(key, f64(high >> 21), 8);
  store<f64>(key, f64(((low & 0x1fffff) << 21) | (high & 0x1fffff)), 16);
}
