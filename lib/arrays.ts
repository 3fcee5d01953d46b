/** Flat typed arrays: joining, growing, grouping, and their bytes. */

export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface ArrayType<T extends NumberArray> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

export function concat<T extends NumberArray>(type: ArrayType<T>, arrays: readonly ArrayLike<number>[]): T {
  const joined = new type(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

/** `counts.length + 1` running totals from 0. They are exact up to 2^53. */
export function prefixSums(counts: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(counts.length + 1);
  for (let i = 0; i < counts.length; i++) sums[i + 1] = sums[i] + counts[i];
  return sums;
}

/** How many of the ascending values are at most `value`. */
export function upperBound(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A stable counting sort: the items with key k are `order[starts[k]]` up to `order[starts[k + 1]]`. */
export function groupByKey(keys: ArrayLike<number>, keyCount: number): { starts: Uint32Array; order: Uint32Array } {
  const starts = new Uint32Array(keyCount + 2);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const order = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[starts[keys[i] + 1]++] = i;
  return { starts: starts.subarray(0, keyCount + 1), order };
}

/** The chosen rows, of `width` values each, in that order. */
export function pickRows<T extends NumberArray>(values: T, width: number, rows: ArrayLike<number>): T {
  const picked = new (values.constructor as ArrayType<T>)(rows.length * width);
  for (let i = 0, to = 0; i < rows.length; i++) {
    for (let from = rows[i] * width, end = from + width; from < end; ) picked[to++] = values[from++];
  }
  return picked;
}

/** Value `column` of each row of `width` values. */
export function pickColumn(values: Float64Array, width: number, column: number): Float64Array {
  const picked = new Float64Array(values.length / width);
  for (let row = 0; row < picked.length; row++) picked[row] = values[width * row + column];
  return picked;
}

/** 0 up to `count`: the items of a fan-out whose tasks are only numbered. */
export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** 0 up to `count`, for a kernel to sort or filter. */
export function counting(count: number): Uint32Array {
  const values = new Uint32Array(count);
  for (let i = 0; i < count; i++) values[i] = i;
  return values;
}

/** The place of each item in `order`. */
export function invertOrder(order: Uint32Array): Uint32Array {
  const places = new Uint32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}

/** Consecutive ranges of at most `size` that cover 0 up to `count`. */
export function ranges(count: number, size: number): { from: number; to: number }[] {
  return Array.from({ length: count === 0 ? 0 : Math.ceil(count / size) }, (_, i) => ({
    from: i * size,
    to: Math.min(count, (i + 1) * size),
  }));
}

/** A list that doubles as it fills. A hot loop calls `reserve` and then writes to `data` itself. */
export class Growable<T extends NumberArray> {
  data: T;
  length = 0;

  constructor(
    private readonly type: ArrayType<T>,
    capacity = 256,
  ) {
    this.data = new type(capacity);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** Makes room for `more` values, and returns `data`. */
  reserve(more: number): T {
    if (this.length + more > this.data.length) {
      const data = new this.type(Math.max(2 * this.data.length, this.length + more));
      data.set(this.view());
      this.data = data;
    }
    return this.data;
  }

  view(): T {
    return this.data.subarray(0, this.length) as T;
  }
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/**
 * The same memory with the methods of a `Buffer`.
 * @internal The package's types reach this file, and must not need Node's.
 */
export function asBuffer({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** A view of the same memory or, if that is not aligned, a copy. */
export function viewAs<T extends NumberArray>(type: ArrayType<T>, bytes: Uint8Array): T {
  const { buffer, byteOffset } = bytes.byteOffset % type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new type(buffer as ArrayBuffer, byteOffset, Math.floor(bytes.length / type.BYTES_PER_ELEMENT));
}

/** The zeros that bring `size` bytes to a multiple of eight. */
export function paddingFor(size: number): Uint8Array {
  return new Uint8Array(-size & 7);
}
