/** Parses the parts. Then it numbers the vertices, picks the solver and, for Dijkstra, builds the sparse graph. */
import { counting } from "../../../../lib/arrays.ts";
import { mapConcurrently } from "../../../../lib/concurrent.ts";
import { InputError } from "../../../../lib/errors.ts";
import { buildGraph } from "../../../../lib/isomap/graph/build.ts";
import { countComponents } from "../../../../lib/isomap/graph/components.ts";
import type { Graph } from "../../../../lib/isomap/graph/types.ts";
import { betweennessBytes } from "../../../../lib/isomap/paths/centrality.ts";
import { bytesPer } from "../../../../lib/isomap/paths/lengths.ts";
import { meanReach } from "../../../../lib/isomap/paths/searcher.ts";
import { formatBytes } from "../../../../lib/units.ts";
import { collectGarbage } from "../../../runtime/garbage.ts";
import { BASE_MEMORY_BYTES } from "../../../runtime/settings.ts";
import type { Coordinator, FanOut, Task } from "../../../runtime/stage.ts";
import { UNPACKED_TEXT } from "../../../shared/text.ts";
import { chooseSolver, searchBytes } from "../choose.ts";
import { type ChosenEnds, chooseVertices } from "../graph/ends.ts";
import { orient } from "../graph/orient.ts";
import { loadEdges, parsePart, savePart } from "../graph/parts.ts";
import { buildBytes, mustBuild, mustSearch, needsEdges } from "../graph/route.ts";
import {
  type Census,
  type Counted,
  type GraphPart,
  keys,
  type Orientation,
  type Parsed,
  type Scanned,
} from "../graph/state.ts";
import { saveGraph } from "../graph/stored.ts";
import { numberVertices } from "../graph/vertices.ts";
import type { ApspOptions } from "../options.ts";
import { prepareSearch } from "../search.ts";
import { pairsComeFromRows, ROW_BYTES, rowsPerSource, wantsTables, wishesOf } from "../wishes.ts";

type Shape = Scanned & Orientation & Pick<Parsed, "vertices" | "firstId">;

const PARTS_AT_ONCE = 4;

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
    const { vertices, firstId, ends } = await findVertices(task, scanned);
    const wishes = wishesOf(options);
    const rows = options.pairsFrom ? counting(vertices) : ends.sources;
    const distanceBytes = wishes.wantsDistances ? rows.length * vertices * bytesPer(options.precision) : 0;
    await requireDisk(task, "distances", distanceBytes, "Pick rows with --sources");
    const entries = counts.reduce((sum, count) => sum + count.entries, 0);
    await task.foresee({ vertices, edges: Math.max(entries, scanned.matrixArcs) });
    await scratch.save(keys.sources, rows);
    const shape = { ...scanned, vertices, firstId, ...(await orient(task, scanned, vertices, counts)) };
    const graph = await sparseGraph(task, shape, counts);
    const solver = mustSearch(options)
      ? "dijkstra"
      : chooseSolver({ vertices, arcs: graph?.targets.length ?? Infinity }, task);
    const { maxDistance } = options;
    const isLimited = graph && wishes.wantsPairs && maxDistance !== undefined;
    const parsed: Parsed = {
      ...shape,
      ...wishes,
      arcs: graph?.targets.length ?? 0,
      rowCount: rows.length,
      sourceCount: ends.sources.length,
      targetCount: ends.targets.length,
      reach: isLimited ? meanReach(graph, ends.sources, maxDistance) : vertices,
      solver,
      distancesBy: wishes.wantsDistances ? (solver === "dijkstra" ? "rows" : "blocks") : "nothing",
    };
    task.release(UNPACKED_TEXT);
    if (parsed.distancesBy !== "blocks") task.release(keys.parsed, keys.unpacked);
    // A block solver counts edges and components as it fills its blocks.
    if (!graph) return { ...parsed, edges: 0, components: 0 };
    collectGarbage();
    if (wantsTables(options)) await prepareTables(task, graph, ends, parsed);
    const searches =
      (parsed.distancesBy === "rows" ? rows.length : 0) +
      (pairsComeFromRows(options) ? ends.sources.length : 0) +
      (wishes.wantsCentrality ? vertices : 0);
    if (searches > 0) await prepareSearch(task, graph, parsed, searches);
    return { ...parsed, edges: parsed.directed ? parsed.arcs : parsed.arcs / 2, components: countComponents(graph) };
  },
};
export default parse;

/** The table of ids is free again once this returns. */
async function findVertices(
  task: Task<ApspOptions>,
  { partCount }: Scanned,
): Promise<Pick<Parsed, "vertices" | "firstId"> & { ends: ChosenEnds }> {
  const [first] = await task.scratch.load(keys.files);
  const all = await numberVertices(task, first, partCount);
  return { vertices: all.vertices, firstId: all.firstId, ends: await chooseVertices(task, all) };
}

async function prepareTables(
  task: Coordinator<ApspOptions>,
  graph: Graph,
  ends: ChosenEnds,
  parsed: Parsed,
): Promise<void> {
  const { scratch, options } = task;
  if (parsed.wantsCentrality) {
    const bytes = searchBytes(parsed) + betweennessBytes(parsed.vertices, parsed.arcs);
    task.requireMemory(bytes, "Counting shortest paths", "Raise --task-memory.");
  }
  if (parsed.wantsPairs) {
    // The length of the routes is only a guess, so each is taken to have two rows.
    const { pairs } = rowsPerSource(parsed, { ...options, compute: ["pairs"] });
    const rowBytes = options.compute.includes("routes") ? 2 * ROW_BYTES.routes : ROW_BYTES.pairs;
    await requireDisk(task, "pairs", parsed.sourceCount * pairs * rowBytes, "Choose fewer ends or a --max-distance");
    await task.foresee({
      vertices: parsed.vertices,
      edges: parsed.directed ? parsed.arcs : parsed.arcs / 2,
      reach: parsed.reach,
    });
    await scratch.save(keys.pairSources, ends.sources);
    await scratch.save(keys.targets, ends.targets);
  }
  await saveGraph(scratch, keys.whole, graph, parsed.directed);
}

async function requireDisk(task: Task<ApspOptions>, what: string, needed: number, advice: string): Promise<void> {
  const free = await task.freeScratchBytes();
  if (needed <= free) return;
  throw new InputError(
    "--out",
    `the ${what} take ${formatBytes(needed)}, and its disk has ${formatBytes(free)} free. ${advice}, or write to S3.`,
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
  if (!mustBuild(task.options) && bytes > task.memoryBytes - BASE_MEMORY_BYTES) return undefined;
  task.requireMemory(
    bytes,
    "The graph that Dijkstra searches",
    "Raise --task-memory, or use --solver blocked-cb for all distances alone.",
  );
  const parts = await task.scratch.load(keys.parts);
  const edges = await mapConcurrently(parts, PARTS_AT_ONCE, async (part, i) =>
    counts[i].isSaved || "parsed" in part
      ? loadEdges(task.scratch, i, shape)
      : (await parsePart(part, shape, task)).edges,
  );
  return buildGraph(vertices, edges, directed);
}
