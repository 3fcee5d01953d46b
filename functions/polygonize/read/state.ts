/** What the read stages leave for the rest of the job. They release any other scratch of theirs. */
import type { Box, Lines } from "../../../lib/polygonize/lines.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";

export interface Linework {
  /** The sum over the parts. */
  readonly segments: number;
  readonly skippedFeatures: number;
  /** The exact bounds of all parts, or null if there is no segment. */
  readonly bounds: Box | null;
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

export const PART_SEGMENTS = 1_000_000;

/** What is known of the input as a whole. */
export interface Origin {
  /** The user's name of each file by `source_file`, and what its `source_row` is called: row, fid or way. */
  readonly files: readonly { readonly name: string; readonly rowName: string }[];
  /** GeoParquet's `crs`: PROJJSON, null if unknown, and undefined for longitude and latitude on WGS 84. */
  readonly crs: object | null | undefined;
}

export const readKeys = {
  lines: "lines",
  /** `Part[]`. */
  parts: slot<Part[]>("parts"),
  /** `Origin`. */
  origin: slot<Origin>("origin"),
};
