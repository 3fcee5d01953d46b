/** How Dijkstra's rows are shared out, and what its tasks load. */
import { counting, invertOrder, ranges } from "../../../lib/arrays.ts";
import { InputError } from "../../../lib/errors.ts";
import type { Graph } from "../../../lib/isomap/graph/types.ts";
import { bytesPer } from "../../../lib/isomap/paths/lengths.ts";
import { localityOrder, permuteGraph } from "../../../lib/isomap/paths/order.ts";
import { rowSolver } from "../../../lib/isomap/paths/rows.ts";
import { LANES } from "../../../lib/isomap/paths/types.ts";
import { formatCount } from "../../../lib/units.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import type { Scratch, Task } from "../../runtime/stage.ts";
import { type Budget, fitsTask, type GraphSize, searchBytes, WASM_BYTES } from "./choose.ts";
import { secondsPerSource } from "./forecast/solvers.ts";
import { keys, type Parsed } from "./graph/state.ts";
import { saveGraph } from "./graph/stored.ts";
import type { SolverOptions } from "./options.ts";
import { loadSolver, prepareSolver } from "./solver.ts";
import type { StoredGraph } from "./state.ts";

export interface Sharing {
  readonly chunkRows: number;
  readonly taskRows: number;
}

export interface Search extends Sharing {
  readonly graph: StoredGraph;
  /** Each vertex's number in that graph. */
  readonly places: Uint32Array;
}

/** A chunk is one request. Sweeps want many rows to pick near sources from. */
const CHUNK_BYTES = { hierarchy: 2 ** 25, sweeps: 2 ** 27 };
const TASK = { entries: 2 ** 25, seconds: 20 };

export function shareRows(
  graph: GraphSize & Pick<StoredGraph, "hasHierarchy">,
  sources: number,
  { options, memoryBytes }: Budget,
): Sharing {
  const rowBytes = graph.vertices * bytesPer(options.precision);
  const fitting = (Math.min(WASM_BYTES, memoryBytes - BASE_MEMORY_BYTES) - searchBytes(graph)) / (2 * rowBytes);
  const inTime = TASK.seconds / secondsPerSource(graph.vertices, graph.arcs);
  const wanted = Math.min(inTime, CHUNK_BYTES[graph.hasHierarchy ? "hierarchy" : "sweeps"] / rowBytes);
  const most = Math.max(
    1,
    Math.floor(Math.min(fitting, LANES * Math.ceil(wanted / LANES), options.partitionSize ?? Infinity)),
  );
  // The last chunk is stored whole, so equal chunks waste least.
  const chunkRows = Math.min(most, sources, LANES * Math.ceil(sources / Math.ceil(sources / most) / LANES));
  const taskRows = options.partitionSize ?? Math.min(inTime, TASK.entries / graph.vertices);
  return { chunkRows, taskRows: chunkRows * Math.max(1, Math.floor(taskRows / chunkRows)) };
}

export async function prepareSearch(
  task: Task<SolverOptions>,
  graph: Graph,
  { vertices, directed, rowCount }: Parsed,
  searches: number,
): Promise<void> {
  const size = { vertices, arcs: graph.targets.length };
  task.requireMemory(searchBytes(size) + 16 * vertices, "Searching the graph", "Raise --task-memory.");
  if (!fitsTask(size, task.memoryBytes)) {
    throw new InputError(
      "--solver",
      `dijkstra cannot hold ${formatCount(size.arcs)} arcs in WebAssembly's 4 GB. Use blocked-cb.`,
    );
  }
  // A task that has a hierarchy does not read the graph.
  const stored = await prepareSolver(task, { key: keys.sparse, ...size, directed }, graph, searches);
  let order = counting(vertices);
  if (!stored.hasHierarchy) {
    if (stored.isSwept) order = localityOrder(graph);
    await saveGraph(task.scratch, keys.sparse, stored.isSwept ? permuteGraph(graph, order) : graph, directed);
  }
  const search: Search = { graph: stored, places: invertOrder(order), ...shareRows(stored, rowCount, task) };
  await task.scratch.save(keys.search, search);
}

/** Each source in turn, with its lengths to all vertices. They are valid until the next. */
export async function* solveRows(scratch: Scratch, sources: Uint32Array): AsyncGenerator<[number, Float64Array]> {
  const { graph, places } = await scratch.load(keys.search);
  const rowsFrom = rowSolver(await loadSolver(scratch, graph), places, LANES, "float64");
  for (const { from, to } of ranges(sources.length, LANES)) {
    const rows = rowsFrom(sources.subarray(from, to)).values as Float64Array;
    for (let i = 0; i < to - from; i++)
      yield [sources[from + i], rows.subarray(i * graph.vertices, (i + 1) * graph.vertices)];
  }
}
