/**
 * Finds where runs or points lie in an array. The two separate: the sample of run r at point p is in the chunk that
 * r's chunk and p's chunk make together, at r's offset plus p's offset. So each side is located by itself, and a read
 * is every pair of a group of runs and a group of points.
 */
import { product, unravel } from "../../formats/dataset.ts";
import type { PointRange } from "../samples.ts";

/** `count` neighbours in the result, from its index `at`. They are stored from `offset`, a group's `step` apart. */
export interface Piece {
  readonly offset: number;
  readonly at: number;
  count: number;
}

/** What one read serves. */
export interface Group {
  /** Of its chunk, along the side's axes. */
  readonly position: readonly number[];
  readonly step: number;
  readonly pieces: Piece[];
}

/** A group that is read as one stretch of values, from `low` up to `high`. */
export interface Cluster extends Group {
  readonly low: number;
  high: number;
}

/** The selected part of some of an array's axes: at least one. */
export interface Side {
  readonly start: readonly number[];
  readonly lengths: readonly number[];
  readonly chunk: readonly number[];
  /** In the chunk at this position, the value at `index` of the selection lies at `base + index · strides`. */
  frame(position: readonly number[]): { base: number; strides: readonly number[] };
}

/** Groups ascending spans of C-order indices by chunk. The cost follows the lines that they touch. */
export function locate(side: Side, spans: readonly PointRange[]): Group[] {
  const { start, lengths, chunk } = side;
  const last = lengths.length - 1;
  const chunks = lengths.map((length, axis) => Math.ceil((start[axis] + length) / chunk[axis]));
  const found = new Map<number, { group: Group; base: number; strides: readonly number[] }>();
  const index = lengths.map(() => 0);
  const position = lengths.map(() => 0);
  let at = 0;
  for (const span of spans) {
    for (let next = span.start; next < span.end; ) {
      let key = 0;
      for (let axis = last, rest = next; axis >= 0; axis--) {
        index[axis] = rest % lengths[axis];
        rest = (rest - index[axis]) / lengths[axis];
        position[axis] = Math.floor((start[axis] + index[axis]) / chunk[axis]);
        key = key * chunks[axis] + position[axis];
      }
      let entry = found.get(key);
      if (!entry) {
        const frame = side.frame(position);
        entry = { ...frame, group: { position: [...position], step: stepOf(frame.strides, lengths), pieces: [] } };
        found.set(key, entry);
      }
      let offset = entry.base;
      for (let axis = 0; axis <= last; axis++) offset += index[axis] * entry.strides[axis];
      const lineEnd = Math.min(lengths[last], (position[last] + 1) * chunk[last] - start[last]);
      const count = Math.min(span.end - next, lineEnd - index[last]);
      append(entry.group, { offset, at, count });
      next += count;
      at += count;
    }
  }
  return Array.from(found.values(), ({ group }) => group);
}

function stepOf(strides: readonly number[], lengths: readonly number[]): number {
  return strides[lengths.findLastIndex((length) => length > 1)] ?? 1;
}

function append({ pieces, step }: Group, piece: Piece): void {
  const tail = pieces.at(-1);
  if (tail && tail.at + tail.count === piece.at && tail.offset + tail.count * step === piece.offset) {
    tail.count += piece.count;
  } else pieces.push(piece);
}

/** Cuts a group into stretches of at most `longest` values, which pass over no gap wider than `gap`. */
export function cluster({ position, step, pieces }: Group, gap: number, longest: number): Cluster[] {
  const most = step > gap + 1 ? 1 : Math.max(1, Math.floor(longest / step));
  const short: Piece[] = [];
  for (const { offset, at, count } of pieces) {
    for (let i = 0; i < count; i += most) {
      short.push({ offset: offset + i * step, at: at + i, count: Math.min(most, count - i) });
    }
  }
  const clusters: Cluster[] = [];
  for (const piece of short.sort((a, b) => a.offset - b.offset)) {
    const high = piece.offset + (piece.count - 1) * step + 1;
    const tail = clusters.at(-1);
    if (tail && piece.offset - tail.high <= gap && high - tail.low <= longest) {
      tail.high = Math.max(tail.high, high);
      tail.pieces.push(piece);
    } else clusters.push({ position, step, pieces: [piece], low: piece.offset, high });
  }
  return clusters;
}

/** Ascending, distinct indices as spans. */
export function spansOf(indices: Float64Array): PointRange[] {
  const spans: { start: number; end: number }[] = [];
  for (const index of indices) {
    const tail = spans.at(-1);
    if (tail?.end === index) tail.end++;
    else spans.push({ start: index, end: index + 1 });
  }
  return spans;
}

/** The C-order indices in `shape` of a box, as spans. */
export function spansOfBox(
  shape: readonly number[],
  from: readonly number[],
  lengths: readonly number[],
): PointRange[] {
  // The axes after the last one that is cut are whole, and add to the length of a span.
  const cut = Math.max(
    0,
    lengths.findLastIndex((length, axis) => length < shape[axis]),
  );
  const [outer, inner] = [lengths.slice(0, cut), product(shape.slice(cut + 1))];
  return Array.from({ length: product(outer) }, (_, line) => {
    const start = inner * [...unravel(line, outer), 0].reduce((sum, i, axis) => sum * shape[axis] + from[axis] + i, 0);
    return { start, end: start + inner * lengths[cut] };
  });
}

export function countOf(spans: readonly PointRange[]): number {
  return spans.reduce((count, { start, end }) => count + end - start, 0);
}
