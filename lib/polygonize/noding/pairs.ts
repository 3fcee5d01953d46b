/** Finds the segments that may meet. `pad` must exceed the rounding error of a coordinate. */
import { Growable } from "../../arrays.ts";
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

/** Bits for a segment: it may be in a wanted pair, in one by `endsWithin`, and where no grid parts the segments. */
export const MARK = { paired: 1, close: 2, tangled: 4 } as const;

/** The `MARK`s of each segment. Equal segments do not slow it down. */
export function markSegments(xy: Float64Array, search: PairSearch): Uint8Array {
  const marks = new Uint8Array(xy.length / 4);
  listen(xy, search, {
    pair(i, j, isClose) {
      marks[i] |= MARK.paired | (isClose * MARK.close);
      marks[j] |= MARK.paired | (isClose * MARK.close);
    },
    tangle(segments) {
      for (const segment of segments) marks[segment] = MARK.paired | MARK.close | MARK.tangled;
    },
  });
  return marks;
}

/** Ascending. */
export function marked(marks: Uint8Array, mark: number): Uint32Array {
  const segments = new Growable(Uint32Array);
  for (let segment = 0; segment < marks.length; segment++) if (marks[segment] & mark) segments.push(segment);
  return segments.view();
}

/** The segments of the wanted pairs, and some others. */
export function pairedSegments(xy: Float64Array, search: PairSearch): Uint32Array {
  return marked(markSegments(xy, search), MARK.paired);
}

function listen(xy: Float64Array, search: PairSearch, listener: PairListener): void {
  const { box, pad, firstNew = 0, onlyConflicts = false, endsWithin = 0 } = search;
  withKernel(xy, (kernel) => kernel.findPairs(...box, pad, firstNew, onlyConflicts, endsWithin), listener);
}
