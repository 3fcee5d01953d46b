/** What a format's reader offers: it cuts a file into slices, which tasks then read side by side. */

import type { Crs } from "../../crs/crs.ts";
import type { MemoryBudget } from "../../formats/parquet/read.ts";
import type { TableHints } from "../../formats/table/table.ts";
import type { Source } from "../../source.ts";
import type { LineBuilder, Role } from "./builder.ts";
import type { Filter } from "./filter.ts";

export interface Input {
  readonly source: Source;
  /** The file beside it that has this ending, such as `.shx`. */
  companion(ending: string): Source | undefined;
  readonly filter: Filter;
  readonly role: Role;
  readonly layer?: string;
  /** `--geometry`. */
  readonly geometry?: string;
  readonly hints: TableHints;
  readonly budget?: MemoryBudget;
}

export interface Contents {
  readonly crs?: Crs;
  /** Whether an edge takes the short way round the globe. */
  readonly isSpherical?: boolean;
  /** The names of the attributes, if all features have the same. */
  readonly attributes?: readonly string[];
  /** The `KIND` that the format declares for each of them. */
  readonly kinds?: readonly number[];
  /** A rough figure, for forecasts. */
  readonly segments: number;
}

/** Where a file that has no index is still to be walked from. */
export interface Walk<Slice, Cursor> {
  readonly slices: readonly Slice[];
  readonly rest?: Cursor;
  readonly crs?: Crs;
}

/** Slices and cursors are small JSON values. */
export interface BinaryFormat<Slice = unknown, Cursor = unknown> {
  /** Reads headers only. Slices hold about `bytes` each. */
  inspect(input: Input, bytes: number): Promise<Contents & Walk<Slice, Cursor>>;
  /** Finds more slices, in no more than a few minutes. */
  walk?(input: Input, cursor: Cursor, bytes: number): Promise<Walk<Slice, Cursor>>;
  /**
   * Adds a slice's features, calling `drain` now and then. Their rows count from 0 and it returns how many there were,
   * or they are ids and it returns 0.
   */
  read(input: Input, slice: Slice, builder: LineBuilder, drain: () => Promise<void>): Promise<number>;
}

/** Bytes `start` up to `end` of a file, which hold whole records, the first of them number `first`. */
export interface ByteSlice {
  readonly start: number;
  readonly end: number;
  readonly first: number;
}
