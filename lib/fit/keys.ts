/** Grouping keys. A key is `KEY` whole doubles at the start of a record. */
import { mix } from "../random.ts";

export const KEY = 3;

const moments = new Float32Array(KEY);
const momentBits = new Uint32Array(moments.buffer);

/** The paper's key: mean and sd, each rounded to single precision. The array is reused. */
export function momentsKey(mean: number, sd: number): Uint32Array {
  moments[0] = Math.fround(mean) + 0;
  moments[1] = sd;
  return momentBits;
}

function hashAt(records: Float64Array, at: number): number {
  return mix(records[at] ^ mix(records[at + 1]));
}

export function shardsOf(records: Float64Array, width: number, shards: number): Uint32Array {
  return new Uint32Array(records.length / width).map((_, i) => mix(hashAt(records, i * width)) % shards);
}

/** Finds records by key. It needs up to 16 bytes for each. */
export class KeyIndex {
  /** Open addressing. A slot holds a record's number plus one. */
  private readonly slots: Uint32Array;

  constructor(
    private readonly records: Float64Array,
    private readonly width: number,
  ) {
    this.slots = new Uint32Array(2 ** Math.ceil(Math.log2((2 * records.length) / width + 1)));
  }

  /** Returns the first record added that has this one's key, which may be itself. */
  add(record: number): number {
    const slot = this.slotOf(this.records, record * this.width);
    this.slots[slot] ||= record + 1;
    return this.slots[slot] - 1;
  }

  /** The first record added that has the key at `keys[at]`, or −1. */
  find(keys: Float64Array, at: number): number {
    return this.slots[this.slotOf(keys, at)] - 1;
  }

  private slotOf(keys: Float64Array, at: number): number {
    const { slots, records, width } = this;
    for (let slot = hashAt(keys, at) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const own = (slots[slot] - 1) * width;
      if (records[own] === keys[at] && records[own + 1] === keys[at + 1] && records[own + 2] === keys[at + 2])
        return slot;
    }
  }
}
