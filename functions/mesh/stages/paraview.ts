/** Writes the mesh for ParaView. It comes last, since a piece needs the results at its halo's vertices too. */
import { indices, viewAs } from "../../../lib/arrays.ts";
import { Locator } from "../../../lib/mesh/locator.ts";
import { encodeTetPiece, tetIndex } from "../../../lib/mesh/paraview.ts";
import type { Partition } from "../../../lib/mesh/partition.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";
import { loadTable } from "../join/load.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { pieceKey, writeIndex } from "../pieces.ts";
import { keys, type MeshState } from "../state.ts";

const paraview: FanOut<MeshOptions, MeshState, number, number, object> = {
  writesOutput: true,

  plan: async ({ partitions }) => indices(partitions),

  async each(index, { field }, task) {
    const { distortion, basins, features } = wantedBy(task.options);
    const table = await loadTable(task.scratch, index);
    if (table.tets.length === 0) return 0;
    const arrays = {
      ...(distortion ? { distortion: await loadDistortion(table, task) } : {}),
      ...(basins ? await task.scratch.load(keys.basins(index)) : {}),
      ...(features ? await task.scratch.load(keys.regions(index)) : {}),
    };
    await task.out.write(pieceKey("mesh", index), encodeTetPiece(table, table.tets, arrays, field));
    return table.tets.length / 4;
  },

  async gather(sizes, { field }, task) {
    const { distortion, basins, features } = wantedBy(task.options);
    const names = [
      ...(distortion ? ["distortion"] : []),
      ...(basins ? ["minimum", "maximum"] : []),
      ...(features ? ["minimum_region", "maximum_region"] : []),
    ];
    await writeIndex(task.out, "mesh", sizes, (sources) => tetIndex(sources, names, field));
    task.release(keys.tables, keys.arrays);
    return {};
  },
};
export default paraview;

async function loadDistortion({ index, ids }: Partition, task: Task<unknown>): Promise<Float64Array> {
  const distortion = viewAs(Float64Array, await task.scratch.read(keys.distortion(index)));
  const locator = new Locator(ids, ids.length);
  for (const { bytes } of await readShuffle(task, keys.haloDistortion, index)) {
    const records = viewAs(Float64Array, bytes);
    const vertices = locator.locate(records.filter((_, at) => at % 2 === 0));
    for (let i = 0; i < vertices.length; i++) distortion[vertices[i]] = records[2 * i + 1];
  }
  return distortion;
}
