/** The first look at a partition, which every strategy takes: clean it, build VT, and count its simplices. */
import { orderVertices } from "../../lib/mesh/order.ts";
import { sketchSurface } from "../../lib/mesh/sketch.ts";
import { Census } from "../../lib/mesh/star/census.ts";
import { largestStar, linksOf } from "../../lib/mesh/star/links.ts";
import { Star } from "../../lib/mesh/star/star.ts";
import type { Coordinator, Task } from "../runtime/stage.ts";
import { nothingLeft } from "./errors.ts";
import type { Feature, Sweep } from "./features.ts";
import { loadPartition } from "./join/load.ts";
import type { MeshOptions } from "./options.ts";
import { partKeys } from "./parts.ts";
import { BYTES_PER_STAR_TET } from "./sizes.ts";
import { keys, type MeshState } from "./state.ts";
import type { Tally } from "./tally.ts";

export async function openPartition(
  index: number,
  state: MeshState,
  task: Task<MeshOptions>,
): Promise<{ sweep: Sweep; census: Feature }> {
  const { partition, dropped } = await loadPartition(index, state, task);
  const order = orderVertices(partition.values);
  const links = linksOf(partition, order.rank);
  const most = largestStar(links);
  task.requireMemory(
    BYTES_PER_STAR_TET * most,
    `A vertex in ${most} tetrahedra`,
    "Check the cells' vertex ids, or give tasks more memory.",
  );
  const star = new Star(links, order.rank);
  const visitor = new Census(partition.points);
  const census: Feature = {
    visitors: [visitor],
    finish: async () => ({
      counts: { ...dropped, ...visitor.corners },
      sketches: [sketchSurface(partition, visitor.surface.view(), state.bounds)],
    }),
  };
  return { sweep: { partition, order, star, task }, census };
}

export function closePartitions({ counts }: Tally, state: MeshState, task: Coordinator<MeshOptions>): void {
  if (counts.tets === 0) throw nothingLeft(counts, state);
  task.release(state.isSplit ? keys.delivered : partKeys.all);
}
