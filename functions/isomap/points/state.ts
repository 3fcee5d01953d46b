/**
 * Points in scratch. A *row* counts the input's data rows from 0, dropped ones included. A *point* counts the usable
 * rows from 0, in the same order.
 */

import type { Marker } from "../../../lib/isomap/points/markers.ts";
import type { ColumnChoice, Space } from "../../../lib/isomap/points/types.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { Opened } from "./files.ts";
import type { Carried, SetIndex } from "./sets.ts";
import type { EntryRun } from "./stages/sort-entries.ts";
import type { Piece } from "./stages/survey.ts";

/** What the flow `readPoints` needs in the state, as `reading`. It leaves a `PointSet` as `read`. */
export interface Reading {
  /** The scratch folder of the new set. */
  readonly key: string;
  /** The path option that names the files. Without it they are the command's arguments. */
  readonly option?: "query" | "truth";
  /**
   * The key of a set whose features and `Space` the new one must share.
   * A `truth` has none, and ignores the options that choose columns, scale and drop rows: NaN stays NaN.
   */
  readonly like?: string;
  /** Whether a table is `given` as distances, or is taken for them if it looks so. Then every value is kept as it is. */
  readonly matrix?: "given" | "possible";
}

/** A few figures. The columns, the space and the index of blocks are in scratch, under `key`. */
export interface PointSet {
  readonly key: string;
  readonly rows: number;
  /** Usable rows. */
  readonly points: number;
  readonly dimensions: number;
  /** Set for an array of distances, which is read from its file. Nothing is stored under its key. */
  readonly isInFile?: boolean;
}

/** Set by `survey`. */
export interface Surveyed {
  readonly blockCount: number;
  readonly pieceCount: number;
  readonly isSparse: boolean;
  readonly isMatrix: boolean;
  /** Values that stand for a gap. Only `parse` can find them, and it then runs again. */
  readonly markers: readonly Marker[];
}

/** Set by `parse`. */
export interface Parsed {
  readonly read: PointSet;
  readonly needsScaling: boolean;
  readonly parsesAgain: boolean;
  readonly markers: readonly Marker[];
}

export const keys = {
  /** What only reading needs. */
  sources: (set: string): string => `${set}/sources`,
  /** The `ColumnChoice`. */
  choice: (set: string): Slot<ColumnChoice> => slot(`${set}/sources/choice`),
  opened: (set: string): Slot<Opened[]> => slot(`${set}/sources/opened`),
  /** What `parse` makes a block of. */
  pieces: (set: string, block: number): Slot<Piece[]> => slot(`${set}/sources/${block}`),
  /** The runs of a sparse input's entries, and their shuffle to its pieces. */
  runs: (set: string): Slot<EntryRun[]> => slot(`${set}/sources/runs`),
  entries: (set: string): string => `${set}/sources/entries`,
  /** The `SetIndex`. */
  index: (set: string): Slot<SetIndex> => slot(`${set}/index`),
  /** The `Space`, which is known last. */
  space: (set: string): Slot<Space> => slot(`${set}/space`),
  /** A block's usable points, as raw float64. */
  values: (set: string, block: number): string => `${set}/values/${block}`,
  /** A byte for each of a block's rows, if any is dropped. */
  usable: (set: string, block: number): string => `${set}/usable/${block}`,
  /** A block's `Carried` ids and labels, if there are any. */
  carried: (set: string, block: number): Slot<Carried> => slot(`${set}/carried/${block}`),
};
