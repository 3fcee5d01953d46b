/** Writes what describes the graph: `neighbors/`, `bridges/`, `trajectories/` and `mixing/`. */

import { concat, counting, ranges } from "../../../../lib/arrays.ts";
import { linksOf } from "../../../../lib/isomap/embed/links.ts";
import type { Edges } from "../../../../lib/isomap/graph/types.ts";
import type { FanOut, Output, Task } from "../../../runtime/stage.ts";
import { table, writePart } from "../../../shared/tables.ts";
import { loadNeighbors } from "../../knn/lists.ts";
import { writeNeighbors } from "../../knn/table.ts";
import { loadRowNumbers } from "../../points/sets.ts";
import { loadAddedLinks, loadMixing } from "../links.ts";
import { type Span, spansOf } from "../matrix.ts";
import type { IsomapOptions } from "../options.ts";
import { pointsPerPart } from "../sizes.ts";
import { keys, type Mixing, type Survey } from "../state.ts";
import type { Components } from "./link.ts";

const BRIDGES = table("bridges", { source: "int64", target: "int64", distance: "float64" });

type Needs = Survey & Components;

const tables: FanOut<IsomapOptions, Needs, Span, void, object> = {
  writesOutput: true,

  plan: async ({ listed: { count, k } }, { options }) => spansOf(ranges(count, pointsPerPart(options, count, 4 * k))),

  async each({ part, from, to }, state, task) {
    const sizes = (await loadMixing(task))?.sizes.subarray(from, to);
    const links = linksOf(await loadNeighbors(task.scratch, state.listed, from, to), from, sizes);
    await writeNeighbors(task, part, await inRows(links, state, task), state.input);
  },

  async gather(_results, state, task) {
    const added = await loadAddedLinks(task, state);
    if (added.length > 0)
      await writeBridges(task.out, await Promise.all(added.map((links) => inRows(links, state, task))));
    const mixing = await loadMixing(task);
    if (mixing) await writeMixing(task.out, mixing);
    task.release(keys.neighbors);
    return {};
  },
};
export default tables;

async function inRows(edges: Edges, { input, batch, isDrawn }: Survey, { scratch }: Task<unknown>): Promise<Edges> {
  const drawn = isDrawn ? await scratch.load(keys.drawn(batch)) : undefined;
  const rows =
    input.rows === input.points ? undefined : await loadRowNumbers(scratch, input, 0, drawn ? input.points : batch);
  const renamed = (points: Uint32Array, names?: Uint32Array): Uint32Array =>
    names ? points.map((point) => names[point]) : points;
  return {
    ...edges,
    sources: renamed(renamed(edges.sources, drawn), rows),
    targets: renamed(renamed(edges.targets, drawn), rows),
  };
}

function writeBridges(out: Output, added: readonly Edges[]): Promise<void> {
  return writePart(out, BRIDGES, [0], {
    source: concat(
      Uint32Array,
      added.map(({ sources }) => sources),
    ),
    target: concat(
      Uint32Array,
      added.map(({ targets }) => targets),
    ),
    distance: concat(
      Float64Array,
      added.map(({ weights }) => weights),
    ),
  });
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
