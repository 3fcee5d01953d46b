import { ARRAY_FORMATS, taking } from "../../../lib/formats/detect.ts";

export const inputs = {
  ...taking(
    "one array of all runs, or a file for each,",
    [...ARRAY_FORMATS, "raw", "csv", "parquet", "jsonLines"],
    ["text"],
  ),
  // An uploaded file may be one run of many.
  isWatched: false,
};
