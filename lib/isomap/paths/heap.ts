import { type ArrayType, bytesOf, type NumberArray } from "../../arrays.ts";

export interface HeapExports {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
}

const CACHE_LINE = 64;
/** AssemblyScript's allocator gives at most 1 GiB at once, but what it gives in turn lies in a row. */
const LARGEST_PIECE = 2 ** 29;

/** Arrays in a kernel's memory. Nothing is freed, and an allocation may detach every earlier view. */
export class Heap {
  constructor(private readonly wasm: HeapExports) {}

  /** Zeroed, and starting on a cache line. */
  allocate(bytes: number): number {
    const at = this.wasm.allocate(0) >>> 0;
    for (let left = bytes + CACHE_LINE; left > 0; left -= LARGEST_PIECE)
      this.wasm.allocate(Math.min(left, LARGEST_PIECE));
    return CACHE_LINE * Math.ceil(at / CACHE_LINE);
  }

  copy(array: NumberArray): number {
    const at = this.allocate(array.byteLength);
    this.view(Uint8Array, at, array.byteLength).set(bytesOf(array));
    return at;
  }

  view<T extends NumberArray>(type: ArrayType<T>, at: number, length: number): T {
    return new type(this.wasm.memory.buffer, at, length);
  }
}
