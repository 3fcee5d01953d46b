/** Transposes the input into tiles, from which any points' samples are a few long reads. */
import { bytesOf, indices } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import { spansOfBox } from "../../../lib/fit/read/pieces.ts";
import { boxAt, boxCounts, transpose } from "../../../lib/fit/read/tiles.ts";
import { product } from "../../../lib/formats/dataset.ts";
import { formatBytes } from "../../../lib/units.ts";
import type { FanOut } from "../../runtime/stage.ts";
import type { Inspected } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";
import { blocksOf, TILING, type Tile, tileFolder, tileKey } from "../read/catalogue.ts";
import { openInput } from "../read/direct.ts";

const gather: FanOut<CommonOptions, Inspected, Tile, null, object> = {
  // A task makes about 25 reads a second, and S3 serves 5,500 under one prefix.
  concurrency: 200,

  async plan({ ensemble }, task) {
    const [needed, free] = [ensemble.points * ensemble.runs * ensemble.sampleBytes, await task.freeScratchBytes()];
    if (needed > free) {
      throw new InputError(
        "--out",
        `transposing the input needs ${formatBytes(needed)} beside the output, and ${formatBytes(free)} is free. Choose a larger disk, or read a part with --select.`,
      );
    }
    const tiling = await task.scratch.load(TILING);
    const boxes = indices(product(boxCounts(tiling)));
    return blocksOf(tiling).flatMap((_, block) => boxes.map((box): Tile => [box, block]));
  },

  async each(tile, { ensemble }, task) {
    const tiling = await task.scratch.load(TILING);
    const { from, lengths } = boxAt(tiling, tile[0]);
    const block = blocksOf(tiling)[tile[1]];
    const [runs, points] = [block.end - block.start, product(lengths)];
    task.requireMemory(2 * runs * points * ensemble.sampleBytes, "Transposing a chunk", "Raise --task-memory.");
    const allocate = (): Float32Array | Float64Array =>
      new (ensemble.sampleBytes === 4 ? Float32Array : Float64Array)(runs * points);
    const input = await openInput(task);
    const read = allocate();
    const strides = input.byPoint ? { pointStride: runs, runStride: 1 } : { pointStride: 1, runStride: points };
    await input.read(block, spansOfBox(tiling.grid, from, lengths), { values: read, runs, ...strides });
    const values = input.byPoint || runs === 1 ? read : allocate();
    if (values !== read) transpose(read, runs, values);
    await task.scratch.write(tileKey(tileFolder(0), tile), bytesOf(values));
    return null;
  },

  combine: () => null,
  gather: async () => ({}),
};
export default gather;
