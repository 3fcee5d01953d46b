/** Reads the vertices that a task names straight from their parts. Ids that lie together cost one part. */
import { groupByKey } from "../../../lib/arrays.ts";
import { Locator } from "../../../lib/mesh/locator.ts";
import type { VertexPart } from "../../../lib/mesh/parts.ts";
import type { Task } from "../../runtime/stage.ts";
import { missingVertex } from "../errors.ts";
import { bucketsOf } from "../lookup.ts";
import { readVertexPart } from "../parts.ts";
import type { Reading } from "../read/state.ts";

/** In the order of `ids`. */
export async function fetchVertices(
  ids: Float64Array,
  state: Reading,
  { scratch }: Task<unknown>,
): Promise<Required<VertexPart>> {
  const { vertices } = await scratch.load(state.partsKey);
  const [points, values, ghosts] = [
    new Float64Array(3 * ids.length),
    new Float64Array(ids.length),
    new Uint8Array(ids.length),
  ];
  const { starts, order } = groupByKey(bucketsOf(ids, vertices), vertices.length);
  for (const [number, entry] of vertices.entries()) {
    const wanted = order.subarray(starts[number], starts[number + 1]);
    if (wanted.length === 0) continue;
    const part = await readVertexPart(scratch, entry);
    const rows = new Locator(part.ids, entry.rows).locate(new Float64Array(wanted).map((at) => ids[at]));
    for (let i = 0; i < wanted.length; i++) {
      if (rows[i] < 0) throw missingVertex(ids[wanted[i]], state);
      for (let axis = 0; axis < 3; axis++) points[3 * wanted[i] + axis] = part.points[3 * rows[i] + axis];
      values[wanted[i]] = part.values[rows[i]];
      ghosts[wanted[i]] = part.ghosts?.length ? part.ghosts[rows[i]] : 0;
    }
  }
  return { ids, points, values, ghosts };
}
