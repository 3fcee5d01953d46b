/** Saves what the later stages are to build: all of the tree, or for an update the branches that can differ. */
import { mapConcurrently } from "../../lib/concurrent.ts";
import { type Built, joined, unchanged } from "../../lib/terrain/pyramid.ts";
import { type SignatureBasis, signaturesOf } from "../../lib/terrain/signature.ts";
import { childrenOf } from "../../lib/terrain/tile.ts";
import type { Branch } from "../../lib/terrain/tree.ts";
import type { Task } from "../runtime/stage.ts";
import { type Layout, tilingOf } from "./layout.ts";
import type { TerrainOptions } from "./options.ts";
import { CONCURRENCY } from "./sizes.ts";
import { type Geoids, keys, noteKeys, type SourceRaster, type Survey } from "./state.ts";

type TerrainTask = Task<TerrainOptions>;

export async function saveWork(
  layout: Layout<SourceRaster>,
  basis: SignatureBasis,
  geoids: Geoids,
  task: TerrainTask,
): Promise<Pick<Survey, "partitions" | "parentZoom">> {
  const tiling = tilingOf(task.options);
  const isNeeded = await keepUnchanged(layout, basis, task);
  const partitions = layout.partitions.map((blocks) => blocks.filter(isNeeded)).filter((blocks) => blocks.length > 0);
  await mapConcurrently(partitions, CONCURRENCY, (blocks, index) =>
    task.scratch.save(keys.partition(index), {
      blocks: blocks.map(({ tile, isNoted }) => ({ tile, isNoted })),
      rasters: [...new Set(blocks.flatMap((block) => block.rasters))],
      geoids,
    }),
  );
  const levels = layout.parents.map((level) => level.filter(isNeeded));
  const parentZoom = levels.findLastIndex((level) => level.length > 0);
  await mapConcurrently(levels.slice(0, parentZoom + 1), CONCURRENCY, (level, zoom) => {
    const parents = level.map((branch) => ({
      tile: branch.tile,
      signatures: branch.isNoted ? signaturesOf(tiling, branch, basis) : undefined,
    }));
    return task.scratch.save(keys.parents(zoom), parents);
  });
  return { partitions: partitions.length, parentZoom };
}

/**
 * Goes down the levels, and leaves each highest branch that still holds as if a task had built it. Returns a test for
 * the branches that must be built.
 */
async function keepUnchanged(
  { parents, partitions }: Layout<SourceRaster>,
  basis: SignatureBasis,
  { options, notes, scratch }: TerrainTask,
): Promise<(branch: Branch) => boolean> {
  const tiling = tilingOf(options);
  const branches = new Map([...parents, ...partitions].flat().map((branch) => [String(branch.tile), branch]));
  const needed = new Set<Branch>();
  const tops: Built[] = [];
  let level: Branch[] = [...branches.values()].filter(({ tile }) => tile[0] <= options.minZoom);
  while (level.length > 0) {
    await mapConcurrently(level, CONCURRENCY, async (branch) => {
      const { tile, isNoted } = branch;
      const note = isNoted && tile[0] >= options.minZoom ? await notes.find(noteKeys.branch(tile)) : undefined;
      const kept = note && unchanged(note, signaturesOf(tiling, branch, basis));
      if (!kept) needed.add(branch);
      else if (tile[0] > options.minZoom) await scratch.save(keys.branch(tile), kept);
      else tops.push(joined([kept]));
    });
    const children = level.filter((branch) => needed.has(branch)).flatMap(({ tile }) => childrenOf(tile));
    level = children.flatMap((child) => branches.get(String(child)) ?? []);
  }
  await scratch.save(keys.kept, { top: joined(tops), pieces: [] });
  return (branch) => needed.has(branch);
}
