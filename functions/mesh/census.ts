/** The first look at a partition, which every strategy takes: clean it, build VT, and count its simplices. */
import type { Cleaned } from "../../lib/mesh/clean.ts";
import { Stencil } from "../../lib/mesh/grid/stencil.ts";
import { orderVertices } from "../../lib/mesh/order.ts";
import type { Partition } from "../../lib/mesh/partition.ts";
import { sketchSurface } from "../../lib/mesh/sketch.ts";
import { Census } from "../../lib/mesh/star/census.ts";
import { largestStar, linksOf } from "../../lib/mesh/star/links.ts";
import { Star } from "../../lib/mesh/star/star.ts";
import type { Coordinator, Task } from "../runtime/stage.ts";
import { nothingLeft } from "./errors.ts";
import type { Feature, Sweep } from "./features.ts";
import { loadBlock } from "./grid.ts";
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
): Promise<{ sweep: Sweep & { star: Star }; census: Feature }> {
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
  return { sweep: { partition, order, star, task }, census: censusOf(partition, state, () => dropped) };
}

/** Likewise for a block of a grid, on the stencil. */
export async function openBlock(
  index: number,
  state: MeshState,
  task: Task<MeshOptions>,
): Promise<{ sweep: Sweep; census: Feature }> {
  const { partition, block, tets } = await loadBlock(index, state, task);
  const order = orderVertices(partition.values);
  // A kept tet counts a quarter at each corner, so only the sum over all blocks is the number of filtered tets.
  const dropped = (corners: number): Cleaned["dropped"] => ({
    degenerateTets: 0,
    duplicateTets: 0,
    filteredTets: tets - corners / 4,
  });
  const star = new Stencil(block, order.rank);
  return { sweep: { partition, order, star, task }, census: censusOf(partition, state, dropped) };
}

function censusOf(partition: Partition, state: MeshState, dropped: (corners: number) => Cleaned["dropped"]): Feature {
  const visitor = new Census(partition.points);
  return {
    visitors: [visitor],
    finish: async () => ({
      counts: { ...dropped(visitor.corners.tets), ...visitor.corners },
      sketches: [sketchSurface(partition, visitor.surface.view(), state.bounds)],
    }),
  };
}

export function closePartitions({ counts }: Tally, state: MeshState, task: Coordinator<MeshOptions>): void {
  if (counts.tets === 0) throw nothingLeft(counts, state);
  task.release(state.isShuffled ? keys.delivered : partKeys.all);
}
