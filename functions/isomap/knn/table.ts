import type { Column } from "../../../lib/formats/parquet/columns.ts";
import type { Edges } from "../../../lib/isomap/graph/types.ts";
import type { Task } from "../../runtime/stage.ts";
import { openEnded, writePart } from "../../shared/tables.ts";
import { loadIds } from "../points/sets.ts";
import type { PointSet } from "../points/state.ts";

const NEIGHBORS = openEnded("neighbors");

/** The links' sources are rows of `queries`, in order, and their targets rows of `base`. */
export async function writeNeighbors(
  { scratch, out }: Task<unknown>,
  part: number,
  { sources, targets, weights }: Edges,
  base: PointSet,
  queries = base,
): Promise<void> {
  const ranks = new Uint32Array(sources.length);
  for (let i = 0; i < ranks.length; i++) ranks[i] = i > 0 && sources[i] === sources[i - 1] ? ranks[i - 1] + 1 : 1;
  const columns: Column[] = [
    { name: "source", type: "int64", values: sources },
    { name: "target", type: "int64", values: targets },
    { name: "rank", type: "int64", values: ranks },
    { name: "distance", type: "float64", values: weights },
  ];
  const sourceIds = await loadIds(scratch, queries, sources);
  if (sourceIds) columns.push({ name: "source_id", type: "string", values: sourceIds });
  const targetIds = await loadIds(scratch, base, targets);
  if (targetIds) columns.push({ name: "target_id", type: "string", values: targetIds });
  await writePart(out, NEIGHBORS, [part], columns);
}
