/** What the read stages leave for the rest of the job. They release any other scratch of theirs. */
import type { Carried, CarriedColumn } from "../../../lib/polygonize/attributes.ts";
import type { Box, Lines } from "../../../lib/polygonize/lines.ts";
import type { Measure } from "../../../lib/polygonize/measure.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";

export interface Linework {
  /** The sum over the parts. */
  readonly segments: number;
  readonly skippedFeatures: number;
  /** The exact bounds of all parts, or null if there is no segment. */
  readonly bounds: Box | null;
  readonly measure: Measure;
  /** Whether `--preset blocks` chose features. */
  readonly isBlocks: boolean;
  /** The `source_file` of `--within`. */
  readonly within: number | null;
}

/** A part has at least one segment, and at most about `PART_SEGMENTS`. Parts do not depend on `--partition-size`. */
export interface Part {
  /** Where its `Lines` are saved, under `readKeys.lines`. */
  readonly key: Slot<Lines>;
  readonly segments: number;
  /** Added to its `rows`. A task that reads a byte range cannot know how many features came before. */
  readonly firstRow: number;
  /** From `samplePoints`. */
  readonly sample: Float64Array;
}

/** Whole features of one file: their lines, and the attributes of those that can cover a face. */
export interface Chunk {
  readonly file: number;
  readonly firstRow: number;
  readonly parts: readonly Part[];
  readonly carried?: Slot<Carried>;
  /** How many are carried. */
  readonly features: number;
  /** Of its lines, or of its points if it is of `--points`. */
  readonly bounds: Box;
}

export const PART_SEGMENTS = 1_000_000;

/** What is known of the input as a whole. */
export interface Origin {
  /** The user's name of each file by `source_file`, and what its `source_row` is called: row, fid or way. */
  readonly files: readonly { readonly name: string; readonly rowName: string }[];
  /** GeoParquet's `crs`: PROJJSON, null if unknown, and undefined for longitude and latitude on WGS 84. */
  readonly crs: object | null | undefined;
  readonly columns: readonly CarriedColumn[];
  /** The `source_file` of `--points`. */
  readonly points?: number;
}

export const readKeys = {
  lines: "lines",
  carried: "carried",
  chunks: slot<Omit<Chunk, "parts">[]>("chunks"),
  /** `Part[]`. */
  parts: slot<Part[]>("parts"),
  /** `Origin`. */
  origin: slot<Origin>("origin"),
};
