/** Seeded random numbers that are the same on every machine. */

/** A 32-bit hash in which every bit of the result depends on every bit of `value` (the finaliser of MurmurHash3). */
export function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** The generator sfc32. Several seeds, such as the user's and a block's number, name one stream. */
export class Random {
  private readonly state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x299f31d0, 1);

  constructor(...seeds: number[]) {
    for (const seed of seeds) {
      this.state[0] ^= mix(seed >>> 0);
      this.state[1] ^= mix(Math.floor(seed / 2 ** 32));
      for (let round = 0; round < 12; round++) this.uint32();
    }
  }

  uint32(): number {
    const { state } = this;
    const c = state[2];
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    return result >>> 0;
  }

  /** In [0, 1), with all 53 bits random. */
  uniform(): number {
    return ((this.uint32() >>> 5) * 2 ** 26 + (this.uint32() >>> 6)) / 2 ** 53;
  }

  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** `size` distinct whole numbers below `count`, or all of them, ascending. The cost does not depend on `count`. */
  sample(count: number, size: number): Float64Array {
    const chosen = new Set<number>();
    // Floyd's method.
    for (let top = Math.max(0, count - size); top < count; top++) {
      const pick = this.below(top + 1);
      chosen.add(chosen.has(pick) ? top : pick);
    }
    return Float64Array.from(chosen).sort();
  }
}
