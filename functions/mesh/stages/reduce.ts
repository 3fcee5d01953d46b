/**
 * One level of the persistence tree. At level 0 each partition settles the pairs that no other can change. At each
 * level above, a node merges what its children have left and settles more, until the root has seen all partitions.
 */

import { indices, ranges, viewAs } from "../../../lib/arrays.ts";
import { mirrored } from "../../../lib/mesh/mirror.ts";
import { addUses, type Complex, mergeComplexes } from "../../../lib/mesh/persistence/complex.ts";
import { settle } from "../../../lib/mesh/persistence/settle.ts";
import { sketchPairs } from "../../../lib/mesh/sketch.ts";
import type { Pairs } from "../../../lib/mesh/views.ts";
import { formatBytes } from "../../../lib/units.ts";
import type { FanOut, Task } from "../../runtime/stage.ts";
import { readShuffle } from "../../shared/shuffle.ts";
import { TableWriter } from "../../shared/tables.ts";
import { loadComplex, saveComplex } from "../complexes.ts";
import type { MeshOptions } from "../options.ts";
import { FAN_IN, LOWER_PARTITION_SIZE, WORK_PER_STORED_BYTE } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";
import { tables } from "../tables.ts";
import { addOutcomes, numberedCounts, type Outcome, occurrences, saveTally } from "../tally.ts";

/** It merges the complexes `from` up to `to` of its level, which have so many bytes. */
interface TreeNode {
  readonly node: number;
  readonly from: number;
  readonly to: number;
  readonly bytes: number;
}

const reduce: FanOut<MeshOptions, MeshState, TreeNode, Outcome, { tallies: number; level: number; reduces: boolean }> =
  {
    writesOutput: true,

    async plan({ level }, task) {
      const sizes = await task.scratch.load(keys.complexSizes(level));
      return ranges(sizes.length, level === 0 ? 1 : FAN_IN).map(({ from, to }, node) => {
        const bytes = sizes.slice(from, to).reduce((sum, size) => sum + size);
        requireRoom(task, level, bytes, 0);
        return { node, from, to, bytes };
      });
    },

    async each(item, { level, partitions }, task) {
      const { node, bytes } = item;
      const span = { from: node * FAN_IN ** level, to: (node + 1) * FAN_IN ** level };
      const onGrowth = (columnBytes: number): void => requireRoom(task, level, bytes, columnBytes);
      const { minPersistence, superlevel } = task.options;
      const { pairs: found, rest } = settle(await load(item, level, task), span, minPersistence, onGrowth);
      const pairs = superlevel ? { ...found, births: mirrored(found.births), deaths: mirrored(found.deaths) } : found;
      const rows = await writePairs(pairs, new TableWriter(task.out, [level, node], pairs.dims.length));
      const undying = pairs.dims.filter((_, i) => pairs.deaths.ids[i] < 0);
      return {
        counts: { ...rows, ...numberedCounts("betti", occurrences(undying, 4)) },
        sketches: [sketchPairs(pairs)],
        sizes: FAN_IN ** level < partitions ? [await saveComplex(task.scratch, level + 1, node, rest)] : [],
      };
    },

    combine: addOutcomes,

    async gather(outcomes, state, task) {
      const total = addOutcomes(outcomes);
      const [level, reduces] = [state.level + 1, total.sizes.length > 0];
      if (reduces) await task.scratch.save(keys.complexSizes(level), total.sizes);
      task.release(keys.level(state.level));
      return { ...(await saveTally(task.scratch, state, total)), level, reduces };
    },
  };
export default reduce;

function requireRoom(task: Task<unknown>, level: number, bytes: number, columnBytes: number): void {
  const [where, advice] =
    level === 0
      ? ["in one partition", LOWER_PARTITION_SIZE]
      : [
          "between partitions",
          "Give tasks more memory, smooth the field, or use --compute features, which needs far less.",
        ];
  const what = `Reducing the ${formatBytes(bytes)} of critical cells and boundaries ${where}`;
  task.requireMemory(WORK_PER_STORED_BYTE * bytes + columnBytes, what, advice);
}

async function load({ from, to }: TreeNode, level: number, task: Task<unknown>): Promise<Complex> {
  const complex = mergeComplexes(
    await Promise.all(indices(to - from).map((i) => loadComplex(task.scratch, level, from + i))),
  );
  if (level > 0) return complex;
  const uses = await readShuffle(task, keys.uses, from);
  addUses(
    complex,
    uses.map(({ mapper, bytes }) => [mapper, viewAs(Float64Array, bytes)]),
  );
  return complex;
}

async function writePairs({ dims, births, deaths }: Pairs, writer: TableWriter): Promise<Record<string, number>> {
  const rows = writer.buffer(tables.persistence);
  const columns = [Float64Array.from(dims), births.values, deaths.values, births.ids, deaths.ids];
  await writer.fill(dims.length, (from, to) => {
    for (let pair = from; pair < to; pair++) {
      const at = rows.next();
      for (let k = 0; k < columns.length; k++) rows.data[at + k * rows.stride] = columns[k][pair];
    }
  });
  return writer.close();
}
