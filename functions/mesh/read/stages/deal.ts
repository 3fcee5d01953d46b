/** Deals vertices, and values that come with a tag, out to ranges of ids. */
import { concat, upperBound } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import type { ValueRun } from "../../../../lib/mesh/read/layout.ts";
import { readTaggedValues } from "../../../../lib/mesh/read/runs.ts";
import { VERTEX_WIDTH, vertexRecords } from "../../../../lib/mesh/read/vertices.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { type Receipt, sealShuffle, shuffleRecords } from "../../../shared/shuffle.ts";
import type { MeshOptions } from "../../options.ts";
import { partKeys, readVertexPart, type VertexEntry } from "../../parts.ts";
import { AS_READ } from "../read-vertices.ts";
import { type Reading, readKeys } from "../state.ts";
import { openFiles } from "../stored.ts";
import type { Unit } from "../work.ts";

type Item = { readonly number: number; readonly part: VertexEntry } | Unit<ValueRun>;

export interface Dealt {
  readonly idRanges: number;
  readonly hasTaggedValues: boolean;
}

const deal: FanOut<MeshOptions, Reading, Item, Receipt & { readonly shuffle: string }, Dealt> = {
  async plan({ partsKey }, { scratch }) {
    const [{ vertices }, { values }] = [await scratch.load(partsKey), await scratch.load(readKeys.work)];
    return [...vertices.map((part, number) => ({ number, part })), ...(values ?? [])];
  },

  async each(item, _state, task) {
    const [shuffle, width] = "part" in item ? [readKeys.byId, VERTEX_WIDTH] : [readKeys.values, 2];
    const [records, splitters] = [await recordsOf(item, task), await task.scratch.load(readKeys.splitters)];
    const reducerOf = new Uint32Array(records.length / width).map((_, row) =>
      upperBound(splitters, records[width * row]),
    );
    return { shuffle, ...(await shuffleRecords(task, shuffle, item.number, { records, width, reducerOf })) };
  },

  async gather(receipts, _state, task) {
    const idRanges = (await task.scratch.load(readKeys.splitters)).length + 1;
    const hasTaggedValues = (await task.scratch.load(readKeys.work)).values !== null;
    await mapConcurrently([readKeys.byId, ...(hasTaggedValues ? [readKeys.values] : [])], 1, (name) =>
      sealShuffle(
        task,
        name,
        receipts.filter(({ shuffle }) => shuffle === name),
        idRanges,
      ),
    );
    task.release(`${partKeys.vertices}/${AS_READ}`);
    return { idRanges, hasTaggedValues };
  },
};
export default deal;

async function recordsOf(item: Item, task: Task<MeshOptions>): Promise<Float64Array> {
  if ("part" in item) return vertexRecords(await readVertexPart(task.scratch, item.part));
  const files = openFiles(item.files, task);
  return concat(Float64Array, await mapConcurrently(item.runs, 1, (run) => readTaggedValues(files, run)));
}
