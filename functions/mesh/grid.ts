/** A volume needs no join: each partition reads its block and one layer of halo from the parts of values. */
import { bytesOf, upperBound, viewAs } from "../../lib/arrays.ts";
import { boundsOf } from "../../lib/bounds.ts";
import { mapConcurrently } from "../../lib/concurrent.ts";
import { type Cleaned, clean, unwantedVertices } from "../../lib/mesh/clean.ts";
import { type Box, blocksOf, pointsOf, sidesOf, TETS_PER_VOXEL, tetsOf, withHalo } from "../../lib/mesh/grid/blocks.ts";
import { type Block, blockOf } from "../../lib/mesh/grid/stencil.ts";
import type { Partition } from "../../lib/mesh/partition.ts";
import { idAt, type VertexPart } from "../../lib/mesh/parts.ts";
import type { Grid } from "../../lib/mesh/read/layout.ts";
import { gridPoints } from "../../lib/mesh/read/runs.ts";
import type { Scratch, Task } from "../runtime/stage.ts";
import { nonFiniteValue } from "./errors.ts";
import type { MeshOptions } from "./options.ts";
import { loadCatalog, partKeys, type VertexEntry } from "./parts.ts";
import { writesCells } from "./sizes.ts";
import type { MeshState } from "./state.ts";

const READS_AT_ONCE = 8;

/** A grid's vertex part is its values alone, so that any range of them can be read. */
export async function writeValuePart(scratch: Scratch, name: number, part: VertexPart): Promise<VertexEntry> {
  const key = `${partKeys.vertices}/values/${name}`;
  const rows = part.values.length;
  const firstId = idAt(part.ids, 0);
  await scratch.write(key, bytesOf(part.values));
  return { key, rows, firstId, lastId: firstId + rows - 1, bounds: boundsOf(part.points, 3) };
}

/** For the results that name simplices. */
export async function loadGridTets(index: number, state: MeshState, task: Task<MeshOptions>): Promise<Cleaned> {
  const { partition, box, size } = await loadPoints(index, state, task.scratch);
  const tets = tetsOf(partition, box, size, writesCells(task.options));
  return clean({ ...partition, ...tets }, { ...task.options, nan: state.nan });
}

/** For the stencil. The partition has no tets. `tets` counts those of the voxels whose first corner it owns. */
export async function loadBlock(
  index: number,
  state: MeshState,
  task: Task<MeshOptions>,
): Promise<{ partition: Partition; block: Block; tets: number }> {
  const { partition, box, own, size } = await loadPoints(index, state, task.scratch);
  const { ids, values } = partition;
  const block = blockOf(partition, sidesOf(box), unwantedVertices(values, { ...task.options, nan: state.nan }));
  for (let vertex = 0; vertex < values.length; vertex++) {
    if (block.present[vertex] && !Number.isFinite(values[vertex]))
      throw nonFiniteValue(ids[vertex], values[vertex], state);
  }
  const voxels = own.low.map((start, axis) => Math.max(0, Math.min(own.high[axis], size[axis] - 1) - start));
  return { partition, block, tets: TETS_PER_VOXEL * voxels[0] * voxels[1] * voxels[2] };
}

async function loadPoints(
  index: number,
  { partitions }: MeshState,
  scratch: Scratch,
): Promise<{ partition: Partition; box: Box; own: Box; size: Grid["size"] }> {
  const grid = await scratch.load(partKeys.grid);
  const { size } = grid;
  const blocks = blocksOf(size, partitions);
  const box = withHalo(blocks[index], size);
  const { ids, owners } = pointsOf(box, size, blocks);
  const within: Grid = {
    ...grid,
    size: sidesOf(box),
    low: grid.low.map((start, axis) => start + box.low[axis]),
    ticks: grid.ticks?.map((ticks, axis) => ticks.slice(box.low[axis], box.high[axis])),
  };
  const points = gridPoints(within, { from: 0, to: ids.length });
  const values = await readValues(ids, sidesOf(box), scratch);
  const partition = { index, ids, owners, points, values, tets: new Int32Array(0), cells: new Float64Array(0) };
  return { partition, box, own: blocks[index], size };
}

/** One range for each layer of the box, and part that it lies in. */
async function readValues(ids: Float64Array, [nx, ny, nz]: readonly number[], scratch: Scratch): Promise<Float64Array> {
  const { vertices: parts } = await loadCatalog(scratch);
  const firstIds = parts.map(({ firstId }) => firstId);
  const values = new Float64Array(ids.length);
  const layers = Array.from({ length: nz }, (_, z) => z * nx * ny);
  await mapConcurrently(layers, READS_AT_ONCE, async (start) => {
    const stop = start + nx * ny;
    for (let vertex = start; vertex < stop; ) {
      const { key, firstId, lastId } = parts[upperBound(firstIds, ids[vertex]) - 1];
      const from = ids[vertex];
      const to = Math.min(lastId, ids[stop - 1]) + 1;
      const read = viewAs(Float64Array, await scratch.read(key, 8 * (from - firstId), 8 * (to - firstId)));
      for (; vertex < stop && ids[vertex] < to; vertex++) values[vertex] = read[ids[vertex] - from];
    }
  });
  return values;
}
