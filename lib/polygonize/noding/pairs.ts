/** Finds the segments that may meet. `pad` must exceed the rounding error of a coordinate. */
import { counting } from "../../arrays.ts";
import { type PairListener, withKernel } from "../kernel.ts";
import type { Box } from "../lines.ts";
import { searchTangle } from "./tangles.ts";

export interface PairSearch {
  readonly box: Box;
  readonly pad: number;
  /** Pairs of two segments before this one are not wanted. */
  readonly firstNew?: number;
  /** Nor are those that are surely equal, or apart but for an end of both. */
  readonly onlyConflicts?: boolean;
  /** Unless an end of one is this near the other, and is no end of that. It is at most `pad`. */
  readonly endsWithin?: number;
}

/**
 * Visits every wanted pair that comes within `pad` of each other inside the box, some of them more than once, and some
 * others. It may leave out two that only share an end.
 */
export function forEachPair(xy: Float64Array, search: PairSearch, visit: (i: number, j: number) => void): void {
  listen(xy, search, { pair: visit, tangle: (segments) => searchTangle({ xy, pad: search.pad, visit }, segments) });
}

/** The segments of the wanted pairs, and some others, ascending. Equal segments do not slow it down. */
export function pairedSegments(xy: Float64Array, search: PairSearch): Uint32Array {
  const isPaired = new Uint8Array(xy.length / 4);
  listen(xy, search, {
    pair(i, j) {
      isPaired[i] = isPaired[j] = 1;
    },
    tangle(segments) {
      for (const segment of segments) isPaired[segment] = 1;
    },
  });
  const paired: number[] = [];
  for (let at = isPaired.indexOf(1); at >= 0; at = isPaired.indexOf(1, at + 1)) paired.push(at);
  return Uint32Array.from(paired);
}

/** The segments that lie too thickly somewhere for any grid to part them. */
export function tangledSegments(xy: Float64Array, search: PairSearch): Uint32Array {
  const isTangled = new Uint8Array(xy.length / 4);
  listen(xy, search, {
    pair() {},
    tangle(segments) {
      for (const segment of segments) isTangled[segment] = 1;
    },
  });
  return counting(isTangled.length).filter((segment) => isTangled[segment]);
}

function listen(xy: Float64Array, search: PairSearch, listener: PairListener): void {
  const { box, pad, firstNew = 0, onlyConflicts = false, endsWithin = 0 } = search;
  withKernel(xy, (kernel) => kernel.findPairs(...box, pad, firstNew, onlyConflicts, endsWithin), listener);
}
