/** Rows on their way to a table, by column. It hands them over whenever it is full, so no table is ever held whole. */
export class RowBuffer {
  /** Column k starts at `k * stride`. */
  readonly data: Float64Array;
  /** Not a power of two, which would map all columns to the same cache sets. */
  readonly stride: number;
  private length = 0;

  constructor(
    readonly width: number,
    private readonly capacity: number,
    private readonly take: (columns: Float64Array[]) => void,
  ) {
    this.stride = capacity + 24;
    this.data = new Float64Array(width * this.stride);
  }

  /** Adds a row for the caller to fill, and returns its place in the first column. */
  next(): number {
    if (this.length === this.capacity) this.flush();
    return this.length++;
  }

  push(row: Float64Array, from = 0): void {
    const { data, stride, width } = this;
    for (let k = 0, at = this.next(); k < width; k++, at += stride) data[at] = row[from + k];
  }

  flush(): void {
    const { data, stride, length } = this;
    if (length === 0) return;
    this.take(Array.from({ length: this.width }, (_, k) => data.subarray(k * stride, k * stride + length)));
    this.length = 0;
  }
}
