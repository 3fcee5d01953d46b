import { counting, groupByKey } from "../../arrays.ts";
import type { Box } from "../lines.ts";
import { lookUp } from "../rows.ts";

/** The bins of a list of segments: those of the i-th are `bins[starts[i]]` up to `bins[starts[i + 1]]`. */
interface Cover {
  readonly starts: Uint32Array;
  readonly bins: Uint32Array;
}

/** A uniform grid over a box. A segment belongs to every bin that it comes within `pad` of, and maybe a few more. */
export class Bins {
  private readonly left: number;
  private readonly bottom: number;
  private readonly columnsPerUnit: number;
  private readonly rowsPerUnit: number;

  constructor(
    box: Box,
    private readonly columns: number,
    private readonly rows: number,
    private readonly pad: number,
  ) {
    this.left = box[0];
    this.bottom = box[1];
    this.columnsPerUnit = columns / (box[2] - box[0]);
    this.rowsPerUnit = rows / (box[3] - box[1]);
  }

  boxOf(bin: number): Box {
    const x = this.left + (bin % this.columns) / this.columnsPerUnit;
    const y = this.bottom + Math.floor(bin / this.columns) / this.rowsPerUnit;
    return [x, y, x + 1 / this.columnsPerUnit, y + 1 / this.rowsPerUnit];
  }

  /** Bin b has the segments `members[starts[b]]` up to `members[starts[b + 1]]`. */
  fill(xy: Float64Array, segments: Uint32Array): { starts: Uint32Array; members: Uint32Array } {
    const cover = this.cover(xy, segments);
    const { starts, order } = groupByKey(cover.bins, this.columns * this.rows);
    return { starts, members: replaceByOwners(order, cover.starts, segments) };
  }

  /** The segments that share a bin with one of those from `firstNew` on, and those themselves. */
  nearNew(xy: Float64Array, firstNew: number): Uint32Array {
    const { starts, bins } = this.cover(xy, counting(xy.length / 4));
    const isMarked = new Uint8Array(this.columns * this.rows);
    for (const bin of bins.subarray(starts[firstNew])) isMarked[bin] = 1;
    return findMarked(starts, bins, isMarked);
  }

  private cover(xy: Float64Array, segments: Uint32Array): Cover {
    const starts = new Uint32Array(segments.length + 1);
    // What does not fit is only counted, so a second try is enough.
    const guess = new Uint32Array(3 * segments.length);
    this.coverInto(xy, segments, starts, guess);
    const count = starts[segments.length];
    if (count <= guess.length) return { starts, bins: guess.subarray(0, count) };
    const bins = new Uint32Array(count);
    this.coverInto(xy, segments, starts, bins);
    return { starts, bins };
  }

  private coverInto(xy: Float64Array, segments: Uint32Array, starts: Uint32Array, bins: Uint32Array): void {
    const { left, bottom, columns, rows, columnsPerUnit, rowsPerUnit, pad } = this;
    for (let i = 0, count = 0; i < segments.length; starts[++i] = count) {
      const at = 4 * segments[i];
      const x1 = xy[at];
      const y1 = xy[at + 1];
      const x2 = xy[at + 2];
      const y2 = xy[at + 3];
      const first = clamp((x1 - pad - left) * columnsPerUnit, columns);
      const last = clamp((x2 + pad - left) * columnsPerUnit, columns);
      for (let column = first; column <= last; column++) {
        let from = y1;
        let to = y2;
        if (last - first > 1 && x1 < x2) {
          from = y1 + ((Math.max(x1, left + column / columnsPerUnit - pad) - x1) / (x2 - x1)) * (y2 - y1);
          to = y1 + ((Math.min(x2, left + (column + 1) / columnsPerUnit + pad) - x1) / (x2 - x1)) * (y2 - y1);
        }
        const middle = (from + to) / 2 - bottom;
        const reach = Math.abs(to - from) / 2 + pad;
        const low = (middle - reach) * rowsPerUnit;
        const high = (middle + reach) * rowsPerUnit;
        if (high < 0 || low > rows) continue;
        for (let row = clamp(low, rows), top = clamp(high, rows); row <= top; row++, count++) {
          if (count < bins.length) bins[count] = row * columns + column;
        }
      }
    }
  }
}

const clamp = (value: number, count: number): number => (value <= 0 ? 0 : value >= count ? count - 1 : value | 0);

function replaceByOwners(entries: Uint32Array, starts: Uint32Array, segments: Uint32Array): Uint32Array {
  const owners = new Uint32Array(entries.length);
  for (let i = 0, entry = 0; i < segments.length; i++) while (entry < starts[i + 1]) owners[entry++] = segments[i];
  return lookUp(entries, owners);
}

function findMarked(starts: Uint32Array, bins: Uint32Array, isMarked: Uint8Array): Uint32Array {
  const found = new Uint32Array(starts.length);
  let count = 0;
  for (let segment = 0; segment + 1 < starts.length; segment++) {
    let marks = 0;
    for (let entry = starts[segment]; entry < starts[segment + 1]; entry++) marks |= isMarked[bins[entry]];
    found[count] = segment;
    count += marks;
  }
  return found.subarray(0, count);
}
