import type { Neighbors } from "./types.ts";

export interface ListKernel {
  readonly memory: WebAssembly.Memory;
  heapStart(): number;
  clearEntries(first: number, count: number): void;
  copyLists(lists: number, count: number, size: number, k: number, ids: number, lengths: number): void;
}

export const ENTRY_BYTES = 16;
const PAGE_BYTES = 2 ** 16;
const LINE_BYTES = 64;

/** Hands out a kernel's memory from the bottom up. Taking more may move it, so a view is good only until then. */
export class Arena {
  /** Setting it back frees what was taken since. Memory that is taken for the first time holds zeros. */
  top: number;

  constructor(private readonly kernel: ListKernel) {
    this.top = kernel.heapStart();
  }

  take(bytes: number): number {
    const at = Math.ceil(this.top / LINE_BYTES) * LINE_BYTES;
    this.top = at + bytes;
    this.reserve(0);
    return at;
  }

  /** Makes room for so much more. V8 may collect garbage each time that a large memory grows, so once is cheapest. */
  reserve(bytes: number): void {
    const { memory } = this.kernel;
    const missing = Math.ceil((this.top + bytes - memory.buffer.byteLength) / PAGE_BYTES);
    if (missing > 0) memory.grow(missing);
  }

  /** Copies the arrays in, end to end. */
  put(...arrays: readonly (Float64Array | Uint32Array)[]): number {
    const start = this.take(arrays.reduce((sum, array) => sum + array.byteLength, 0));
    let at = start;
    for (const array of arrays) {
      (array instanceof Uint32Array ? this.integers(at, array.length) : this.doubles(at, array.length)).set(array);
      at += array.byteLength;
    }
    return start;
  }

  doubles(at: number, length: number): Float64Array {
    return new Float64Array(this.kernel.memory.buffer, at, length);
  }

  integers(at: number, length: number): Uint32Array {
    return new Uint32Array(this.kernel.memory.buffer, at, length);
  }

  /** The first `k` entries of lists that have `size`, as views. */
  neighbors(lists: number, count: number, size: number, k: number): Neighbors {
    const [ids, lengths] = [this.take(4 * count * k), this.take(8 * count * k)];
    this.kernel.copyLists(lists, count, size, k, ids, lengths);
    return { k, targets: this.integers(ids, count * k), distances: this.doubles(lengths, count * k) };
  }
}
