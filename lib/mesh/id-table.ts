const EMPTY = -1;

/**
 * Numbers global ids from 0 in the order of their first appearance: a hash table with linear probing.
 * Ids that are close share cache lines, since only their high bits are scrambled. About 24 bytes an id.
 */
export class IdTable {
  size = 0;
  private keys: Float64Array;
  private slots: Int32Array;

  constructor(expected = 0) {
    this.keys = new Float64Array(2 ** Math.ceil(Math.log2(Math.max(64, expected))));
    this.slots = new Int32Array(2 * this.keys.length).fill(EMPTY);
  }

  /** The id's number, which is new if the id is. */
  add(id: number): number {
    const slot = this.slotOf(id);
    if (this.slots[slot] !== EMPTY) return this.slots[slot];
    if (this.size === this.keys.length) {
      this.grow();
      return this.add(id);
    }
    this.keys[this.size] = id;
    this.slots[slot] = this.size;
    return this.size++;
  }

  /** The id's number, or −1. */
  find(id: number): number {
    return this.slots[this.slotOf(id)];
  }

  /** The ids by number. */
  ids(): Float64Array {
    return this.keys.subarray(0, this.size);
  }

  private slotOf(id: number): number {
    const { slots, keys } = this;
    const mask = slots.length - 1;
    const low = id | 0;
    const mixed = Math.imul((low >>> 3) ^ Math.imul((id / 2 ** 32) | 0, 0x85ebca6b), 0x9e3779b1);
    let slot = ((mixed >>> Math.clz32(mask)) + (low & 7)) & mask;
    while (slots[slot] !== EMPTY && keys[slots[slot]] !== id) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const old = this.keys;
    this.keys = new Float64Array(2 * old.length);
    this.keys.set(old);
    this.slots = new Int32Array(2 * this.keys.length).fill(EMPTY);
    for (let number = 0; number < old.length; number++) this.slots[this.slotOf(old[number])] = number;
  }
}
