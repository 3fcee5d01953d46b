/** Parses the parts. Then it numbers the vertices, picks the solver and, for Dijkstra, builds the sparse graph. */
import { counting } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { buildGraph } from "../../../../lib/isomap/graph/build.ts";
import { countComponents } from "../../../../lib/isomap/graph/components.ts";
import type { Graph } from "../../../../lib/isomap/graph/types.ts";
import { bytesPer } from "../../../../lib/isomap/paths/lengths.ts";
import { formatBytes } from "../../../../lib/units.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import { BASE_MEMORY_BYTES } from "../../../runtime/settings.ts";
import type { FanOut, Task } from "../../../runtime/stage.ts";
import { UNPACKED_TEXT } from "../../../shared/text.ts";
import { chooseSolver } from "../choose.ts";
import { orient } from "../graph/orient.ts";
import { loadEdges, parsePart, savePart } from "../graph/parts.ts";
import { buildBytes, mustSearch, needsEdges } from "../graph/route.ts";
import { type Census, type Counted, type GraphPart, keys, type Parsed, type Scanned } from "../graph/state.ts";
import { findSources, numberVertices } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { prepareSearch } from "../search.ts";

type Shape = Omit<Parsed, "sourceCount" | "solver" | "isSearched">;

const PARTS_AT_ONCE = 4;
const NO_CENSUS: Census = { edges: 0, components: 0 };

const parse: FanOut<ApspOptions, Scanned, GraphPart & { index: number }, Counted, Parsed & Census> = {
  plan: async (_state, { scratch }) => (await scratch.load(keys.parts)).map((part, index) => ({ ...part, index })),

  async each(part, state, task) {
    if ("parsed" in part) return part.parsed;
    const listed = await parsePart(part, state, task);
    const entries = listed.edges.sources.length;
    // A full strip of a matrix is smaller where it is, and in a sparse graph there are few.
    const isFull = "strip" in part && 4 * entries > (part.strip.to - part.strip.from) * part.vertices;
    return isFull ? { entries, twoWay: 0, isSaved: false } : savePart(task.scratch, part.index, listed);
  },

  async gather(counts, scanned, task) {
    const { options, scratch } = task;
    const [first] = await scratch.load(keys.files);
    const { vertices, firstId, sources } = await numberVertices(task, first, scanned.partCount).then((all) => ({
      vertices: all.vertices,
      firstId: all.firstId,
      sources: options.sources ? findSources(options.sources, all) : counting(all.vertices),
    }));
    await requireDisk(task, sources.length * vertices);
    await task.foresee({ vertices, edges: counts.reduce((sum, { entries }) => sum + entries, 0) });
    await scratch.save(keys.sources, sources);
    const shape = { ...scanned, vertices, firstId, ...(await orient(task, scanned, vertices, counts)) };
    const graph = await sparseGraph(task, shape, counts);
    const size = { vertices, arcs: graph?.targets.length ?? Infinity };
    const solver = mustSearch(options) ? "dijkstra" : chooseSolver(size, task);
    const parsed = { ...shape, sourceCount: sources.length, solver, isSearched: solver === "dijkstra" };
    task.release(UNPACKED_TEXT);
    if (!graph || !parsed.isSearched) return { ...parsed, ...NO_CENSUS };
    task.release(keys.parsed, keys.unpacked);
    collectGarbage();
    await prepareSearch(task, graph, parsed);
    return { ...parsed, edges: parsed.directed ? size.arcs : size.arcs / 2, components: countComponents(graph) };
  },
};
export default parse;

async function requireDisk(task: Task<ApspOptions>, entries: number): Promise<void> {
  const [needed, free] = [entries * bytesPer(task.options.precision), await task.freeScratchBytes()];
  if (needed <= free) return;
  throw new InputError(
    "--out",
    `the distances take ${formatBytes(needed)}, and its disk has ${formatBytes(free)} free. Pick rows with --sources, or write to S3.`,
  );
}

/** Repeats are only known once they are merged, so a list is built whenever it fits and Dijkstra may be chosen. */
async function sparseGraph(
  task: Task<ApspOptions>,
  shape: Shape,
  counts: readonly Counted[],
): Promise<Graph | undefined> {
  const { vertices, directed, addsReverses, matrixArcs } = shape;
  const entries = counts.reduce((sum, count) => sum + count.entries + (addsReverses ? count.twoWay : 0), 0);
  if (!needsEdges({ vertices, arcs: matrixArcs }, task.options)) return undefined;
  const bytes = buildBytes(vertices, entries, directed);
  if (!mustSearch(task.options) && bytes > task.memoryBytes - BASE_MEMORY_BYTES) return undefined;
  task.requireMemory(
    bytes,
    "The graph that Dijkstra searches",
    "Raise --task-memory, or use --solver blocked-cb without --sources.",
  );
  const parts = await task.scratch.load(keys.parts);
  const edges = await mapConcurrently(parts, PARTS_AT_ONCE, async (part, i) =>
    counts[i].isSaved || "parsed" in part
      ? loadEdges(task.scratch, i, shape)
      : (await parsePart(part, shape, task)).edges,
  );
  return buildGraph(vertices, edges, directed);
}
