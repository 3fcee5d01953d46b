import { Growable } from "../arrays.ts";
import { mix } from "../random.ts";

const EMPTY = -1;

/** Numbers rows of whole numbers, such as simplices, by first appearance. The first `keyWidth` values name a row. */
export class RowTable {
  size = 0;
  private readonly values: Growable<Float64Array>;
  private slots: Int32Array;

  constructor(
    readonly width: number,
    private readonly keyWidth = width,
    expected = 0,
  ) {
    this.values = new Growable(Float64Array, width * Math.max(16, expected));
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(32, 2 * expected)))).fill(EMPTY);
  }

  /** The number of the row that starts at `from[at]`. It is copied if its key is new. */
  add(from: Float64Array, at = 0): number {
    const slot = this.slotOf(from, at);
    if (this.slots[slot] !== EMPTY) return this.slots[slot];
    const { values, width } = this;
    const data = values.reserve(width);
    for (let k = 0; k < width; k++) data[values.length++] = from[at + k];
    this.slots[slot] = this.size++;
    if (2 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  /** The number of the row with this key, or −1. */
  find(from: Float64Array, at = 0): number {
    return this.slots[this.slotOf(from, at)];
  }

  /** The rows by number, one after another. */
  rows(): Float64Array {
    return this.values.view();
  }

  private slotOf(from: Float64Array, at: number): number {
    const { slots, width, keyWidth } = this;
    const { data } = this.values;
    const mask = slots.length - 1;
    for (let slot = hashRow(from, at, keyWidth) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === EMPTY) return slot;
      const start = slots[slot] * width;
      let equal = 0;
      while (equal < keyWidth && data[start + equal] === from[at + equal]) equal++;
      if (equal === keyWidth) return slot;
    }
  }

  private grow(): void {
    this.slots = new Int32Array(2 * this.slots.length).fill(EMPTY);
    for (let row = 0; row < this.size; row++) this.slots[this.slotOf(this.values.data, row * this.width)] = row;
  }
}

/** 32 bits that depend on all 53 of each value. */
export function hashRow(values: Float64Array, at: number, width: number): number {
  let hash = 0;
  for (let k = at; k < at + width; k++) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ values[k], 0x9e3779b1) + Math.imul(values[k] / 2 ** 32, 0x85ebca6b);
  }
  return mix(hash);
}
