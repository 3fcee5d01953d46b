/** The names that dimensions and coordinates take in `fit.zarr`. */
import type { CommonOptions, FitOptions } from "../options.ts";

const RESULTS =
  "status n sample_mean sample_sd type p1 p2 p3 error loglik score mode quantiles exceedance zero_probability probability threshold";
const LONGEST_NAME = 100;

/**
 * A name stays unless a result has it or it cannot be a folder's. Names that differ only in case count as one, as they
 * do on some disks. The grid's dimensions are named first, so that they do not depend on the coordinates.
 */
export function outputNames(
  grid: readonly string[],
  options: CommonOptions & Partial<FitOptions>,
): (name: string) => string {
  const taken = new Set([
    ...RESULTS.split(" "),
    ...(options.returnPeriods ? ["return_level", "return_period", "return_level_lower", "return_level_upper"] : []),
    ...(options.confidence ? ["quantiles_lower", "quantiles_upper"] : []),
    ...(options.standardize ? ["index", "time", "member"] : []),
    ...(options.by ? [options.by] : []),
    "zarr.json",
  ]);
  const given = new Map<string, string>();
  const rename = (name: string): string => {
    let safe = given.get(name);
    if (safe !== undefined) return safe;
    safe =
      [...name]
        .slice(0, LONGEST_NAME)
        .join("")
        .replace(/^\.|^_(?=_)|[^\p{L}\p{M}\p{N}_.+@-]/gu, "_") || "_";
    while (taken.has(safe.toLowerCase())) safe += "_";
    taken.add(safe.toLowerCase());
    given.set(name, safe);
    return safe;
  };
  grid.forEach(rename);
  return rename;
}
