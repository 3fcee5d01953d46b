/** What every table of rows and every summary says about the input. */

import type { Column } from "../../../lib/formats/parquet/write.ts";
import type { ColumnChoice, Rows } from "../../../lib/isomap/points/types.ts";
import type { PointSet } from "./state.ts";
import type { PointSummary } from "./summary.ts";

const TYPES = { bool: "bool", integer: "int64", real: "float64" } as const;

/** The id and the labels. A label whose name is `taken`, in any case, gets `_input` appended. */
export function carriedColumns({ ids, labels }: Rows, taken: readonly string[]): Column[] {
  const reserved = new Set([...taken, ...(ids ? ["id"] : [])].map((name) => name.toLowerCase()));
  const others = new Set(labels.map((label) => label.name));
  const carried = labels.map(({ name: own, kind, values }): Column => {
    let name = own;
    while (name === "" || reserved.has(name.toLowerCase()) || (name !== own && others.has(name))) name += "_input";
    others.add(name);
    if (kind === "text") return { name, type: "string", values: values as readonly (string | null)[] };
    return { name, type: TYPES[kind], values: values as Float64Array, nullValue: Number.NaN };
  });
  return ids ? [{ name: "id", type: "string", values: ids }, ...carried] : carried;
}

/** It shows the user which column was taken for what. */
export function summarizePoints(
  { rows, points, dimensions }: PointSet,
  { features, id, labels }: ColumnChoice,
): PointSummary {
  return {
    points: rows,
    dropped: rows - points,
    dimensions,
    columns: features,
    ...(id !== undefined && { id }),
    ...(labels.length > 0 && { labels }),
  };
}
