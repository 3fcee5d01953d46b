/** Collects the lines of one file's features, cleaned as `Lines` wants them. */

import { Growable } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { BadFeature, type LineSink } from "../../formats/geometry.ts";
import type { Lines } from "../lines.ts";

export function at(name: string, place: string, error: unknown): unknown {
  const isOverrun = error instanceof RangeError && /bounds|out of range/.test(error.message);
  if (!(error instanceof BadFeature || isOverrun)) return error;
  const problem = isOverrun ? "is cut short or damaged. Fetch or export the file again." : error.message;
  return new InputError(name, `${place} ${problem}`);
}

export class LineBuilder implements LineSink {
  /** Features that were used and had no segment. */
  skipped = 0;
  openRings = 0;
  /** Whether some segment is more than 180 wide. */
  hasJump = false;

  private readonly xy = new Growable(Float64Array, 4096);
  private readonly starts = new Growable(Uint32Array);
  private readonly rows = new Growable(Float64Array);
  private readonly isRing = new Growable(Uint8Array);
  /** Where the line being added starts in `xy`. */
  private lineStart = 0;
  /** How many of the feature's lines are in `starts` and wait for their row. */
  private pending = 0;

  get points(): number {
    return this.xy.length / 2;
  }

  addPoint(x: number, y: number): void {
    if (!Number.isFinite(x) || !Number.isFinite(y)) {
      throw new BadFeature(`has the coordinates ${x}, ${y}. Mend or remove the feature.`);
    }
    const { xy } = this;
    const end = xy.length;
    const data = end + 2 > xy.data.length ? xy.reserve(2) : xy.data;
    if (end > this.lineStart) {
      if (data[end - 2] === x && data[end - 1] === y) return;
      if (Math.abs(data[end - 2] - x) > 180) this.hasJump = true;
    }
    // Adding zero turns −0 into 0.
    data[end] = x + 0;
    data[end + 1] = y + 0;
    xy.length = end + 2;
  }

  addPoints(view: DataView, offset: number, count: number, stride: number, littleEndian: boolean): void {
    for (let i = 0, from = offset; i < count; i++, from += stride) {
      this.addPoint(view.getFloat64(from, littleEndian), view.getFloat64(from + 8, littleEndian));
    }
  }

  endLine(isRing: boolean): void {
    const { xy, lineStart } = this;
    if (xy.length - lineStart < 4) {
      xy.length = lineStart;
      return;
    }
    const isClosed = xy.data[lineStart] === xy.data[xy.length - 2] && xy.data[lineStart + 1] === xy.data[xy.length - 1];
    if (isRing && !isClosed) this.openRings++;
    this.starts.push(lineStart / 2);
    this.isRing.push(isRing && isClosed ? 1 : 0);
    this.lineStart = xy.length;
    this.pending++;
  }

  /** Gives the lines since the last call their feature. */
  endFeature(row: number): void {
    if (this.pending === 0) this.skipped++;
    for (; this.pending > 0; this.pending--) this.rows.push(row);
  }

  /** Hands over the features so far, in parts of at most `most` points. A long line is cut, repeating one point. */
  *take(file: number, most: number): Generator<Lines> {
    this.starts.push(this.points);
    const [xy, starts, rows, isRing] = [this.xy.view(), this.starts.view(), this.rows.view(), this.isRing.view()];
    const size = Math.ceil(this.points / Math.ceil(this.points / most));
    for (let first = 0, from = 0; first < rows.length; ) {
      let last = first;
      while (last + 1 < rows.length && starts[last + 2] - from <= size + 2) last++;
      const to = Math.min(starts[last + 1], from + size + 2);
      yield {
        file,
        xy: xy.subarray(2 * from, 2 * to),
        starts: starts.slice(first, last + 2).map((start) => Math.min(Math.max(start, from), to) - from),
        rows: rows.subarray(first, last + 1),
        isRing: isRing.subarray(first, last + 1),
      };
      [first, from] = to < starts[last + 1] ? [last, to - 1] : [last + 1, to];
    }
    this.xy.length = this.starts.length = this.rows.length = this.isRing.length = this.lineStart = 0;
  }
}
