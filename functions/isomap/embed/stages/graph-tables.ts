/** Writes what describes the graph: `neighbors/`, `bridges/`, `trajectories/` and `mixing/`. */

import { counting, ranges } from "../../../../lib/arrays.ts";
import { encodeParquet, partKey } from "../../../../lib/formats/parquet/write.ts";
import { linksOf } from "../../../../lib/isomap/embed/links.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import type { FanOut, Output, Task } from "../../../runtime/stage.ts";
import { loadNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { writeNeighborPart } from "../../knn/table.ts";
import type { IsomapOptions } from "../../options.ts";
import { loadRowNumbers } from "../../points/sets.ts";
import { loadMixing } from "../links.ts";
import { type Span, spansOf } from "../matrix.ts";
import { pointsPerPart } from "../sizes.ts";
import { keys, type Mixing, type Survey } from "../state.ts";

type Needs = Survey & { readonly neighbors: NeighborLists; readonly needsBridges: boolean };

const tables: FanOut<IsomapOptions, Needs, Span, void, object> = {
  writesOutput: true,

  plan: async ({ neighbors: { count, k } }, { options }) =>
    spansOf(ranges(count, pointsPerPart(options, count, 4 * k))),

  async each({ part, from, to }, state, task) {
    const sizes = (await loadMixing(task))?.sizes.subarray(from, to);
    const links = linksOf(await loadNeighbors(task.scratch, state.neighbors, from, to), from, sizes);
    const ranks = new Uint32Array(links.sources.length);
    for (let i = 0; i < ranks.length; i++)
      ranks[i] = i > 0 && links.sources[i] === links.sources[i - 1] ? ranks[i - 1] + 1 : 1;
    const { sources, targets, weights } = await inRows(links, state, task);
    await writeNeighborPart(task.out, part, { sources, targets, ranks, distances: weights });
  },

  async gather(_results, state, task) {
    if (state.needsBridges)
      await writeBridges(task.out, await inRows(await task.scratch.load<Edges>(keys.bridges), state, task));
    const mixing = await loadMixing(task);
    if (mixing) await writeMixing(task.out, mixing);
    task.release(keys.neighbors);
    return {};
  },
};
export default tables;

async function inRows(edges: Edges, { input, batch }: Survey, { scratch }: Task<unknown>): Promise<Edges> {
  if (input.rows === input.points) return edges;
  const rows = await loadRowNumbers(scratch, input, 0, batch);
  return {
    ...edges,
    sources: edges.sources.map((point) => rows[point]),
    targets: edges.targets.map((point) => rows[point]),
  };
}

function writeBridges(out: Output, { sources, targets, weights }: Edges): Promise<void> {
  return out.write(
    partKey("bridges", 0),
    encodeParquet([
      { name: "source", type: "int64", values: sources },
      { name: "target", type: "int64", values: targets },
      { name: "distance", type: "float64", values: weights },
    ]),
  );
}

async function writeMixing(out: Output, { names: labels, tallies }: Mixing): Promise<void> {
  const trajectories = encodeParquet([
    { name: "trajectory", type: "enum", labels, values: counting(labels.length) },
    { name: "points", type: "int64", values: Float64Array.from(tallies, (tally) => tally.points) },
    { name: "mean_entropy", type: "float64", values: Float64Array.from(tallies, (tally) => tally.meanEntropy) },
    { name: "capped", type: "int64", values: Float64Array.from(tallies, (tally) => tally.capped) },
  ]);
  await out.write(partKey("trajectories", 0), trajectories);
  const pairs = tallies.flatMap(({ links }, code) => links.map((link) => [code, ...link]));
  const field = (index: number): Float64Array => Float64Array.from(pairs, (pair) => pair[index]);
  const mixing = encodeParquet([
    { name: "trajectory", type: "enum", labels, values: field(0) },
    { name: "neighbor_trajectory", type: "enum", labels, values: field(1) },
    { name: "links", type: "int64", values: field(2) },
  ]);
  await out.write(partKey("mixing", 0), mixing);
}
