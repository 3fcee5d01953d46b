/** Decides how many partitions there are, and which parts of the workflow run. */
import type { Step } from "../../runtime/stage.ts";
import { type MeshOptions, wantedBy } from "../options.ts";
import { loadCatalog, type MeshInput } from "../parts.ts";
import { LOWER_PARTITION_SIZE, partitionBytes, partitionsOf, traces, tracesTwice } from "../sizes.ts";
import type { Layout, Progress } from "../state.ts";

const layout: Step<MeshOptions, MeshInput, Layout & Progress> = {
  async run({ tetRows, vertexRows, isGrid }, task) {
    const { options } = task;
    const { persistence, features } = wantedBy(options);
    const partitions = partitionsOf(tetRows, vertexRows, options, task.memoryBytes, isGrid);
    const bytes = partitionBytes(tetRows, vertexRows, options, isGrid) / partitions;
    task.requireMemory(bytes, "A partition", LOWER_PARTITION_SIZE);
    await task.foresee({ vertices: vertexRows, tets: tetRows, isVolume: isGrid });
    const { vertices } = await loadCatalog(task.scratch);
    return {
      partitions,
      hasWideIds: vertices[vertices.length - 1].lastId >= 2 ** 32,
      isSplit: partitions > 1,
      isShuffled: partitions > 1 && !isGrid,
      isLocal: options.strategy === "local",
      traces: traces(options),
      reduces: persistence,
      labels: features,
      lanes: tracesTwice(options) ? 2 * partitions : partitions,
      paraview: options.paraview,
      tallies: 0,
      mostTets: tetRows,
      round: 0,
      isOpen: false,
      level: 0,
      height: 0,
      merges: features && partitions > 1,
      spreads: features && partitions > 1,
    };
  },
};
export default layout;
