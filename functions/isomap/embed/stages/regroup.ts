/** G from the blocks that a block solver has left. */
import { ranges } from "../../../../lib/arrays.ts";
import { type Strip, stripsOfBlock } from "../../../../lib/isomap/embed/strips.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import type { FanOut, Scratch } from "../../../runtime/stage.ts";
import { loadBlock } from "../../paths/blocks.ts";
import type { DistanceBlocks } from "../../paths/state.ts";
import { gatherParts, type Part, type Span, spansOf, writePart } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { problemOf, startSolving } from "../solve.ts";
import type { Matrix, Solving } from "../state.ts";

const regroup: FanOut<IsomapOptions, { readonly distances: DistanceBlocks }, Span, Part, Matrix & Solving> = {
  async plan({ distances }, { options, scratch }) {
    await startSolving(scratch, problemOf(options, distances.vertices));
    return spansOf(ranges(distances.vertices, distances.blockSize));
  },

  each: (span, { distances }, task) =>
    writePart(task, distances.vertices, span, rowOfBlocks(task.scratch, distances, span.part)),

  gather(parts, { distances }, task) {
    task.release(distances.key);
    return gatherParts(task, distances.vertices, parts);
  },
};
export default regroup;

async function* rowOfBlocks(scratch: Scratch, distances: DistanceBlocks, row: number): AsyncGenerator<Strip> {
  const { blockSize, vertices } = distances;
  for (let column = row; column * blockSize < vertices; column++) {
    collectGarbage();
    yield* stripsOfBlock({
      ...(await loadBlock(scratch, distances, row, column)),
      source: row * blockSize,
      vertex: column * blockSize,
    });
  }
}
