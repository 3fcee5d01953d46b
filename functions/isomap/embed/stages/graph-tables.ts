/** Writes what describes the graph: `neighbors/`, `bridges/`, `trajectories/` and `mixing/`. */

import { counting, ranges } from "../../../../lib/arrays.ts";
import { linksOf } from "../../../../lib/isomap/embed/links.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import type { FanOut, Output, Task } from "../../../runtime/stage.ts";
import { table, writePart } from "../../../shared/tables.ts";
import { loadNeighbors } from "../../knn/lists.ts";
import type { NeighborLists } from "../../knn/state.ts";
import { NEIGHBORS } from "../../knn/table.ts";
import { loadRowNumbers } from "../../points/sets.ts";
import { loadMixing } from "../links.ts";
import { type Span, spansOf } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { pointsPerPart } from "../sizes.ts";
import { keys, type Mixing, type Survey } from "../state.ts";

const BRIDGES = table("bridges", { source: "int64", target: "int64", distance: "float64" });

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
    await writePart(task.out, NEIGHBORS, [part], { source: sources, target: targets, rank: ranks, distance: weights });
  },

  async gather(_results, state, task) {
    if (state.needsBridges)
      await writeBridges(task.out, await inRows(await task.scratch.load(keys.bridges), state, task));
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
  return writePart(out, BRIDGES, [0], { source: sources, target: targets, distance: weights });
}

async function writeMixing(out: Output, { names: labels, tallies }: Mixing): Promise<void> {
  const trajectory = { type: "enum", labels } as const;
  const trajectories = table("trajectories", { trajectory, points: "int64", mean_entropy: "float64", capped: "int64" });
  await writePart(out, trajectories, [0], {
    trajectory: counting(labels.length),
    points: Float64Array.from(tallies, (tally) => tally.points),
    mean_entropy: Float64Array.from(tallies, (tally) => tally.meanEntropy),
    capped: Float64Array.from(tallies, (tally) => tally.capped),
  });
  const pairs = tallies.flatMap(({ links }, code) => links.map((link) => [code, ...link]));
  const field = (index: number): Float64Array => Float64Array.from(pairs, (pair) => pair[index]);
  const mixing = table("mixing", { trajectory, neighbor_trajectory: trajectory, links: "int64" });
  await writePart(out, mixing, [0], { trajectory: field(0), neighbor_trajectory: field(1), links: field(2) });
}
