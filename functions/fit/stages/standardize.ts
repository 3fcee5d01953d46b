/** Writes `index`: the normal score of every block under the fit of its point, and of its month or season. */
import { bytesOf, indices, prefixSums } from "../../../lib/arrays.ts";
import { Law } from "../../../lib/fit/law.ts";
import { ROW } from "../../../lib/fit/rows.ts";
import { groupCount } from "../../../lib/fit/time/blocks.ts";
import { product } from "../../../lib/formats/dataset.ts";
import { chunkKey } from "../../../lib/formats/zarr/write.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { GROUP } from "../arrays.ts";
import { loadIndexAxis } from "../index-axis.ts";
import type { FitOptions } from "../options.ts";
import { reductionKeys } from "../read/reduction.ts";
import { fromTiles } from "../read/samples.ts";
import { joinRows, readRows } from "../results.ts";
import { READERS_AT_ONCE } from "../sizes.ts";
import type { State } from "../state.ts";

const standardize: FanOut<FitOptions, State, number, null, object> = {
  concurrency: READERS_AT_ONCE,
  writesOutput: true,

  async plan(_state, task) {
    const { chunks } = await loadIndexAxis(await task.scratch.load(reductionKeys.plan), task);
    return indices(chunks.count);
  },

  async each(chunk, { ensemble, reducePasses }, task) {
    const reduction = await task.scratch.load(reductionKeys.plan);
    const { spans, boxes, rules } = reduction;
    const { times, members, timelines, chunks } = await loadIndexAxis(reduction, task);
    const { start, end } = chunks.range(chunk);
    const runEdges = Array.from(prefixSums(spans.map(({ from, to }) => to - from)));
    const read = fromTiles({ ...boxes, runEdges }, reductionKeys.allBlocks(reducePasses), 8, task);
    const samples = await read([{ start, end }], new Float64Array((end - start) * runEdges[spans.length]));
    const width = product(chunks.shape);
    const scores = new Float64Array(members * times.length * width).fill(Number.NaN);
    const law = new Law(task.options);
    for (const group of indices(groupCount(rules))) {
      const shift = group * product(boxes.grid);
      const rows = joinRows(await readRows({ start: shift + start, end: shift + end }, ensemble, task));
      for (const [i, { timeline, member, from, to }] of spans.entries()) {
        const { blocks, places, firstMember } = timelines[timeline];
        const { values, runs } = samples[i];
        const own = indices(to - from).filter((run) => blocks.groups[from + run] === group);
        const targets = own.map((run) => ((firstMember + member) * times.length + places[from + run]) * width);
        for (let point = 0; point < end - start; point++) {
          law.take(rows, point * ROW);
          for (let k = 0; k < own.length; k++)
            scores[targets[k] + point] = law.normalScore(values[point * runs + own[k]]);
        }
      }
    }
    const position = [...(members > 1 ? [0] : []), 0, ...chunks.position(chunk)];
    await task.out.write(`${GROUP}/index/${chunkKey(position)}`, bytesOf(scores));
    return null;
  },

  combine: () => null,
  gather: async () => ({}),
};
export default standardize;
