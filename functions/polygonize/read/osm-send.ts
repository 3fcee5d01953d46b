/** The first third of OpenStreetMap's join: nodes, and the ids that ways ask for, go to buckets by id. */

import { groupByKey } from "../../../lib/arrays.ts";
import { packing } from "../../../lib/packed.ts";
import type { ByteSlice } from "../../../lib/polygonize/read/format.ts";
import { readElements, type Ways } from "../../../lib/polygonize/read/osm.ts";
import { bucketsOf } from "../../../lib/polygonize/read/osm-join.ts";
import type { Task } from "../../runtime/stage.ts";
import { type Receipt, writeShuffle } from "../../shared/shuffle.ts";
import type { PolygonizeOptions } from "../options.ts";
import { openEntry } from "./open.ts";
import { type Unit, workKeys } from "./work.ts";

/** `file` is one number. `wanted` holds the ids that ways ask for. */
export const NODES_PIECE = packing({ file: Float64Array, ids: Float64Array, xy: Float64Array, wanted: Float64Array });

export type SavedWays = Ways & { readonly file: number };

export async function sendElements(
  unit: Unit & { readonly number: number },
  buckets: number,
  task: Task<PolygonizeOptions>,
): Promise<Receipt> {
  const { source, filter } = openEntry(unit.entry, task);
  const { nodeIds, nodeXy, ways } = await readElements(source, (unit as { slice: unknown }).slice as ByteSlice, filter);
  await task.scratch.save(workKeys.ways(unit.number), { ...ways, file: unit.entry.index });
  const [nodes, refs] = [nodeIds, ways.refs].map((ids) => groupByKey(bucketsOf(ids, buckets), buckets));
  const ids = nodeIds.map((_, i) => nodeIds[nodes.order[i]]);
  const xy = nodeXy.map((_, i) => nodeXy[2 * nodes.order[i >> 1] + (i & 1)]);
  const wanted = ways.refs.map((_, i) => ways.refs[refs.order[i]]);
  const pieces = Array.from({ length: buckets }, (_, bucket) => {
    const [from, to] = [nodes.starts[bucket], nodes.starts[bucket + 1]];
    const piece = {
      file: Float64Array.of(unit.entry.index),
      ids: ids.subarray(from, to),
      xy: xy.subarray(2 * from, 2 * to),
      wanted: wanted.subarray(refs.starts[bucket], refs.starts[bucket + 1]),
    };
    return [bucket, piece.ids.length + piece.wanted.length > 0 ? NODES_PIECE.pack(piece) : []] as const;
  });
  return writeShuffle(task, workKeys.nodes, unit.number, pieces);
}
