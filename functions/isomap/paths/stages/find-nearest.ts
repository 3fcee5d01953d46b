/** `nearest/`: each vertex's closest source, in one search from all of them. */
import { counting } from "../../../../lib/arrays.ts";
import { binned, greatest, LONGEST_LABEL, type NearestReport } from "../../../../lib/isomap/paths/report.ts";
import { nearestSources } from "../../../../lib/isomap/paths/searcher.ts";
import type { Step } from "../../../runtime/stage.ts";
import { keys, type Parsed } from "../graph/state.ts";
import { loadGraph } from "../graph/stored.ts";
import { loadIds } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { FINDINGS } from "../output.ts";
import { type IdOf, idColumns, writeTable } from "../tables.ts";

const findNearest: Step<ApspOptions, Parsed, object> = {
  writesOutput: true,

  async run(state, task) {
    const { scratch, options, out } = task;
    const { vertices } = state;
    const sources = await scratch.load(keys.sources);
    if (!options.sources && !options.sourcesFrom) {
      task.warn("Every vertex is a source, and so its own nearest. Choose the sources with --sources-from.");
    }
    const graph = await loadGraph(scratch, { key: keys.whole });
    const { owners, lengths } = nearestSources(graph, sources, options.maxDistance ?? Infinity);
    const idOf = await loadIds(task, state);
    const ids = idColumns(idOf, vertices);
    const targets = counting(vertices);
    await writeTable(out, "nearest", vertices, (from, to) => [
      ids("target", targets.subarray(from, to)),
      ids("source", owners.subarray(from, to)),
      { name: "distance", type: "float64", values: lengths.subarray(from, to) },
    ]);
    const label: IdOf = (vertex) => idOf(vertex).slice(0, LONGEST_LABEL);
    await scratch.save(FINDINGS.nearest, { sources: new Set(sources).size, ...describe(owners, lengths, label) });
    return {};
  },
};
export default findNearest;

function describe(owners: Int32Array, lengths: Float64Array, label: IdOf): Omit<NearestReport, "sources"> {
  const counts = new Uint32Array(owners.length);
  const sums = new Float64Array(owners.length);
  const longest = new Float64Array(owners.length);
  for (const [vertex, owner] of owners.entries()) {
    if (owner < 0) continue;
    counts[owner]++;
    sums[owner] += lengths[vertex];
    longest[owner] = Math.max(longest[owner], lengths[vertex]);
  }
  return {
    unreached: owners.filter((owner) => owner < 0).length,
    histogram: binned(lengths),
    catchments: greatest(counts)
      .filter((owner) => counts[owner] > 0)
      .map((owner) => ({
        source: label(owner),
        vertices: counts[owner],
        mean: sums[owner] / counts[owner],
        farthest: longest[owner],
      })),
    farthest: greatest(lengths).map((vertex) => ({
      source: label(owners[vertex]),
      target: label(vertex),
      distance: lengths[vertex],
    })),
  };
}
