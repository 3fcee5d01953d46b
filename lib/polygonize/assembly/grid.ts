/** A uniform grid over a box. A segment belongs to every bin that it comes within `pad` of, and maybe a few more. */
import { segments } from "./plane";

const SEGMENTS_PER_BIN = 3;

/** The grid that was laid last. */
export let left: f64 = 0;
export let bottom: f64 = 0;
export let columnsPerUnit: f64 = 0;
export let rowsPerUnit: f64 = 0;
export let columns: i32 = 0;
export let rows: i32 = 0;

/** Bins no smaller than the mean segment. False if the segments are about as long as the box, so that there is one bin. */
export function layGrid(list: usize, count: i32, low: v128, high: v128, pad: f64): bool {
  const size = f64x2.sub(high, low);
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let spans = f64x2.splat(0);
  for (let i = 0; i < count; i++) {
    const at = endsOf(list, i);
    const from = f64x2.pmin(v128.load(at), v128.load(at, 16));
    const to = f64x2.pmax(v128.load(at), v128.load(at, 16));
    least = f64x2.pmin(least, from);
    greatest = f64x2.pmax(greatest, to);
    spans = f64x2.add(spans, f64x2.pmin(size, f64x2.sub(to, from)));
  }
  least = f64x2.sub(f64x2.pmax(least, low), f64x2.splat(pad));
  const extent = f64x2.sub(f64x2.add(f64x2.pmin(greatest, high), f64x2.splat(pad)), least);
  const width = f64x2.extract_lane(extent, 0);
  const height = f64x2.extract_lane(extent, 1);
  if (!(width > 0 && height > 0)) return false;
  const most = f64(count) / SEGMENTS_PER_BIN;
  const mostColumns = max(1.0, width / (f64x2.extract_lane(spans, 0) / count + 4 * pad));
  const mostRows = max(1.0, height / (f64x2.extract_lane(spans, 1) / count + 4 * pad));
  const wanted = max(max(sqrt((most * width) / height), most / mostRows), 1.0);
  columns = i32(min(min(wanted, mostColumns), most));
  rows = i32(min(most / columns, mostRows));
  left = f64x2.extract_lane(least, 0);
  bottom = f64x2.extract_lane(least, 1);
  columnsPerUnit = columns / width;
  rowsPerUnit = rows / height;
  return columns * rows > 1;
}

/** The address of the i-th segment of a list of their numbers. */
export function endsOf(list: usize, i: i32): usize {
  return changetype<usize>(segments) + 32 * load<usize>(list + 4 * i);
}

/** Steps `next[bin]` for each bin of each listed segment. Unless `members` is 0, it first puts the segment there. */
export function cover(list: usize, count: i32, pad: f64, next: usize, members: usize): void {
  for (let i = 0; i < count; i++) {
    const at = endsOf(list, i);
    const x1 = load<f64>(at);
    const y1 = load<f64>(at, 8);
    const x2 = load<f64>(at, 16);
    const y2 = load<f64>(at, 24);
    const first = inline.always(clamp((x1 - pad - left) * columnsPerUnit, columns));
    const last = inline.always(clamp((x2 + pad - left) * columnsPerUnit, columns));
    for (let column = first; column <= last; column++) {
      let from = y1;
      let to = y2;
      if (last - first > 1 && x1 < x2) {
        from = y1 + ((max(x1, left + column / columnsPerUnit - pad) - x1) / (x2 - x1)) * (y2 - y1);
        to = y1 + ((min(x2, left + (column + 1) / columnsPerUnit + pad) - x1) / (x2 - x1)) * (y2 - y1);
      }
      const middle = (from + to) / 2 - bottom;
      const reach = abs(to - from) / 2 + pad;
      const low = (middle - reach) * rowsPerUnit;
      const high = (middle + reach) * rowsPerUnit;
      if (high < 0 || low > rows) continue;
      const top = inline.always(clamp(high, rows));
      for (let row = inline.always(clamp(low, rows)); row <= top; row++) {
        const counter = next + 4 * (row * columns + column);
        const place = load<usize>(counter);
        if (members !== 0) store<i32>(members + 4 * place, load<i32>(list + 4 * i));
        store<usize>(counter, place + 1);
      }
    }
  }
}

function clamp(value: f64, count: i32): i32 {
  return min(max(i32(value), 0), count - 1);
}
