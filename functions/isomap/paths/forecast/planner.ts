/** Forecasts `apsp`. A header gives the size of most graphs, and that of an edge list is estimated from samples. */

import * as z from "zod/mini";
import { windowReads } from "../../../../lib/isomap/graph/matrix.ts";
import { MOST_VERTICES } from "../../../../lib/isomap/graph/weights.ts";
import { bytesPer } from "../../../../lib/isomap/paths/lengths.ts";
import type { Planner } from "../../../runtime/command.ts";
import { BASE_MEMORY_BYTES } from "../../../runtime/settings.ts";
import { count, countOrNone, positive } from "../../../shared/figures.ts";
import type { Forecaster, Work } from "../../../shared/forecast.ts";
import { layoutOf } from "../blocks.ts";
import { chooseSolver, type GraphSize, gridOf, searchBytes } from "../choose.ts";
import { describeInput, type GraphDescription } from "../graph/describe.ts";
import { partBytes, stripRows } from "../graph/files.ts";
import { buildBytes, mustSearch, needsEdges } from "../graph/route.ts";
import type { ApspOptions } from "../options.ts";
import { shareRows } from "../search.ts";
import type { BlockSolver } from "../state.ts";
import { wantsTables, wishesOf } from "../wishes.ts";
import { forecastSolver, passOver, secondsPerScatteredSource } from "./solvers.ts";
import { forecastTables } from "./tables.ts";

interface Run extends GraphDescription, GraphSize {
  readonly options: ApspOptions;
  readonly memoryBytes: number;
  readonly parts: number;
}

const SECONDS_PER = { scannedByte: 2e-9, parsedByte: 1.5e-8, builtArc: 1e-6, entry: 4e-9 };
const EDGE_BYTES = 16;
/** The vertices within --max-distance, where no sample tells. */
const USUAL_REACH = 1000;

const planner: Planner<ApspOptions, GraphDescription> = {
  describe: describeInput,

  schema: z.strictObject({
    format: z.enum(["text", "parquet", "matrix", "textMatrix"]),
    files: count,
    bytes: positive,
    vertices: z.int().check(z.gte(1), z.lte(MOST_VERTICES)),
    edges: countOrNone,
    directed: z.boolean(),
    sources: z.optional(count),
    targets: z.optional(count),
    reach: z.optional(count),
  }),

  forecast(input, options, plan) {
    const { memoryBytes } = plan;
    const { vertices, edges, directed } = input;
    const size = { vertices, arcs: Math.min(vertices ** 2, directed ? edges : 2 * edges) };
    const run = { ...input, ...size, options, memoryBytes, parts: countParts(input, size, options) };
    const fits = buildBytes(vertices, edges, directed) <= memoryBytes - BASE_MEMORY_BYTES;
    const solver = mustSearch(options) ? "dijkstra" : chooseSolver(fits ? size : { vertices, arcs: Infinity }, run);
    forecastReading(run, solver === "dijkstra" || wantsTables(options), plan);
    const sourceCount = options.sources?.length ?? input.sources ?? vertices;
    const reach = Math.min(vertices, options.maxDistance === undefined ? vertices : (input.reach ?? USUAL_REACH));
    forecastTables({ ...size, sourceCount, targetCount: input.targets ?? vertices, reach }, options, plan);
    const { wantsDistances } = wishesOf(options);
    if (solver !== "dijkstra") forecastBlocked(run, solver, plan);
    else if (wantsDistances) plan.fanOut("searchRows", searchWork(run, options.pairsFrom ? vertices : sourceCount));
    plan.step("concludePaths", { seconds: 0.05, heldBytes: 100 * vertices, reads: 3, writes: wantsDistances ? 7 : 1 });
  },
};
export default planner;

const isMatrix = (format: GraphDescription["format"]): boolean => format === "matrix" || format === "textMatrix";

function countParts(
  { format, files, bytes, vertices }: GraphDescription,
  size: GraphSize,
  options: ApspOptions,
): number {
  if (isMatrix(format)) return needsEdges(size, options) ? Math.ceil(vertices / stripRows(vertices, options)) : 0;
  const fileBytes = bytes / files;
  return (
    files *
    Math.ceil(fileBytes / partBytes(fileBytes, format === "text" ? options : { ...options, partitionSize: undefined }))
  );
}

function forecastReading(
  { format, files, bytes, vertices, edges, directed, arcs, parts, options }: Run,
  builds: boolean,
  plan: Forecaster,
): void {
  const pieces = format === "textMatrix" ? Math.ceil(bytes / partBytes(bytes, options)) : 0;
  const scans = format === "text" ? parts : pieces;
  const scanned = scans > 0 ? bytes : 0;
  const parsed = parts > 0 ? bytes : 0;
  const perPart = parsed / Math.max(1, parts);
  const parsing = parsed * (isMatrix(format) ? SECONDS_PER.scannedByte : SECONDS_PER.parsedByte);
  plan.fanOut("scanGraph", {
    tasks: scans,
    heldBytes: scanned / Math.max(1, scans),
    seconds: scanned * SECONDS_PER.scannedByte,
    reads: files + scans + 1,
    writes: 2,
    bytesRead: scanned,
  });
  if (isMatrix(format)) {
    const values = Float64Array.BYTES_PER_ELEMENT * vertices ** 2;
    const strips = Math.ceil(vertices / stripRows(vertices, options));
    plan.fanOut("unpackMatrix", {
      tasks: pieces,
      heldBytes: (scanned + values) / (pieces || Infinity),
      seconds: scanned * SECONDS_PER.parsedByte,
      reads: 1 + 2 * pieces,
      writes: pieces,
      bytesRead: scanned,
      bytesWritten: pieces > 0 ? values : 0,
    });
    plan.fanOut("surveyMatrix", {
      tasks: strips,
      seconds: vertices ** 2 * SECONDS_PER.entry,
      reads: 2 + 3 * strips + windowReads(vertices, vertices),
      writes: 1,
      bytesRead: pieces > 0 ? values : bytes,
    });
  }
  plan.fanOut("parseGraph", {
    tasks: parts,
    heldBytes: Math.max(4 * perPart, builds ? buildBytes(vertices, edges, directed) : 0),
    seconds: parsing + (builds ? arcs * SECONDS_PER.builtArc : 0),
    reads: 3 + 4 * parts,
    writes: 3 + 3 * parts,
    bytesRead: parsed,
    bytesWritten: parts > 0 ? EDGE_BYTES * edges : 0,
  });
}

/** A graph's shape is not known before it is read, so this assumes the slowest kind: a random one. */
function searchWork(run: Run, sources: number): Work {
  const { vertices, arcs, options } = run;
  const { chunkRows, taskRows } = shareRows(run, sources, run);
  const [tasks, rowBytes] = [Math.ceil(sources / taskRows), vertices * bytesPer(options.precision)];
  return {
    tasks,
    heldBytes: searchBytes(run) + chunkRows * rowBytes,
    seconds: sources * (secondsPerScatteredSource(vertices, arcs) + vertices * SECONDS_PER.entry),
    reads: 2 + 3 * tasks,
    writes: 1 + Math.ceil(sources / chunkRows),
    bytesRead: tasks * 12 * (vertices + arcs),
    bytesWritten: sources * rowBytes,
    resultBytes: sources * rowBytes,
  };
}

function forecastBlocked(run: Run, solver: BlockSolver, plan: Forecaster): void {
  const { format, vertices, edges, bytes, parts, options } = run;
  const grid = gridOf(run, run);
  const layout = layoutOf(grid);
  const touching = { ...passOver(layout), seconds: vertices ** 2 * SECONDS_PER.entry };
  if (isMatrix(format)) {
    const windows = layout.order ** 2 * windowReads(vertices, grid.blockSize);
    plan.fanOut("scatterEdges", { tasks: 0 });
    plan.fanOut("fillBlocks", { ...touching, reads: touching.tasks + windows, bytesRead: bytes });
  } else {
    const reducers = layout.bundles.length;
    const moved = { mappers: parts, reducers, pieces: Math.min(edges, parts * reducers), bytes: EDGE_BYTES * edges };
    const heldBytes = (5 * moved.bytes) / parts;
    plan.fanOut("scatterEdges", { tasks: parts, heldBytes, reads: 2 * parts, bytesRead: moved.bytes, sends: [moved] });
    plan.fanOut("fillBlocks", { ...touching, reads: touching.tasks, bytesRead: 0, receives: [moved] });
  }
  forecastSolver(grid, solver, plan.within("solve"));
  const bytesWritten = vertices ** 2 * bytesPer(options.precision);
  plan.fanOut("writeBlocks", { ...touching, writes: layout.order ** 2, bytesWritten, resultBytes: bytesWritten });
}
