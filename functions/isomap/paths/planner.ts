/** Forecasts `apsp`. A header gives the size of most graphs, and that of an edge list is estimated from samples. */

import * as z from "zod/mini";
import { windowReads } from "../../../lib/isomap/graph/matrix.ts";
import { MOST_VERTICES } from "../../../lib/isomap/graph/weights.ts";
import { bytesPer } from "../../../lib/isomap/paths/lengths.ts";
import type { Planner, StageForecast } from "../../runtime/command.ts";
import { forecastShuffle } from "../../runtime/relay/plan.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import { count, countOrNone, positive } from "../../shared/figures.ts";
import type { ApspOptions } from "../options.ts";
import { layoutOf } from "./blocks.ts";
import { chooseSolver, type GraphSize, gridOf, searchBytes } from "./choose.ts";
import { forecastSolver, passOver, secondsPerScatteredSource, stageOf } from "./forecast.ts";
import { describeInput, type GraphDescription } from "./graph/describe.ts";
import { partBytes, stripRows } from "./graph/files.ts";
import { buildBytes, mustSearch, needsEdges } from "./graph/route.ts";
import { shareRows } from "./search.ts";
import type { BlockSolver } from "./state.ts";

interface Run extends GraphDescription, GraphSize {
  readonly options: ApspOptions;
  readonly memoryBytes: number;
  readonly parts: number;
}

const SECONDS_PER = { scannedByte: 2e-9, parsedByte: 1.5e-8, builtArc: 1e-6, entry: 4e-9 };
const EDGE_BYTES = 16;

const planner: Planner<ApspOptions, GraphDescription> = {
  describe: describeInput,

  schema: z.strictObject({
    format: z.enum(["text", "parquet", "matrix"]),
    files: count,
    bytes: positive,
    vertices: z.int().check(z.gte(1), z.lte(MOST_VERTICES)),
    edges: countOrNone,
    directed: z.boolean(),
  }),

  forecast(input, options, memoryBytes) {
    const { vertices, edges, directed } = input;
    const size = { vertices, arcs: Math.min(vertices ** 2, directed ? edges : 2 * edges) };
    const run = { ...input, ...size, options, memoryBytes, parts: countParts(input, size, options) };
    const fits = buildBytes(vertices, edges, directed) <= memoryBytes - BASE_MEMORY_BYTES;
    const solver = mustSearch(options) ? "dijkstra" : chooseSolver(fits ? size : { vertices, arcs: Infinity }, run);
    const finish = {
      tasks: 1,
      heldBytes: 100 * vertices,
      seconds: 0.05,
      reads: 3,
      writes: 2,
      bytesWritten: 10 * vertices,
    };
    return [
      ...reading(run, solver === "dijkstra"),
      ...(solver === "dijkstra" ? [searching(run)] : blocking(run, solver)),
      stageOf("concludePaths", "step", finish),
    ];
  },
};
export default planner;

function countParts(
  { format, files, bytes, vertices }: GraphDescription,
  size: GraphSize,
  options: ApspOptions,
): number {
  if (format === "matrix") return needsEdges(size, options) ? Math.ceil(vertices / stripRows(vertices, options)) : 0;
  const fileBytes = bytes / files;
  return (
    files *
    Math.ceil(fileBytes / partBytes(fileBytes, format === "text" ? options : { ...options, partitionSize: undefined }))
  );
}

function reading(
  { format, files, bytes, vertices, edges, directed, arcs, parts }: Run,
  builds: boolean,
): StageForecast[] {
  const [scans, scanned] = format === "text" ? [parts, bytes] : [0, 0];
  const parsed = parts > 0 ? bytes : 0;
  const perPart = parsed / Math.max(1, parts);
  const parsing = parsed * (format === "matrix" ? SECONDS_PER.scannedByte : SECONDS_PER.parsedByte);
  return [
    stageOf("scanGraph", "fanOut", {
      tasks: scans,
      heldBytes: perPart,
      seconds: scanned * SECONDS_PER.scannedByte,
      reads: files + scans + 1,
      writes: 2,
      bytesRead: scanned,
    }),
    stageOf("parseGraph", "fanOut", {
      tasks: parts,
      heldBytes: Math.max(4 * perPart, builds ? buildBytes(vertices, edges, directed) : 0),
      seconds: parsing + (builds ? arcs * SECONDS_PER.builtArc : 0),
      reads: 3 + 4 * parts,
      writes: 3 + 3 * parts,
      bytesRead: parsed,
      bytesWritten: parts > 0 ? EDGE_BYTES * edges : 0,
    }),
  ];
}

/** A graph's shape is not known before it is read, so this assumes the slowest kind: a random one. */
function searching(run: Run): StageForecast {
  const { vertices, arcs, options } = run;
  const sources = options.sources?.length ?? vertices;
  const { chunkRows, taskRows } = shareRows(run, sources, run);
  const [tasks, rowBytes] = [Math.ceil(sources / taskRows), vertices * bytesPer(options.precision)];
  return stageOf("searchRows", "fanOut", {
    tasks,
    heldBytes: searchBytes(run) + chunkRows * rowBytes,
    seconds: sources * (secondsPerScatteredSource(vertices, arcs) + vertices * SECONDS_PER.entry),
    reads: 2 + 3 * tasks,
    writes: 1 + Math.ceil(sources / chunkRows),
    bytesRead: tasks * 12 * (vertices + arcs),
    bytesWritten: sources * rowBytes,
  });
}

function blocking(run: Run, solver: BlockSolver): StageForecast[] {
  const { format, vertices, edges, bytes, parts, memoryBytes, options } = run;
  const grid = gridOf(run, run);
  const layout = layoutOf(grid);
  const [pass, reducers] = [passOver(layout), layout.bundles.length];
  const [mappers, moved] = format === "matrix" ? [0, 0] : [parts, EDGE_BYTES * edges];
  const shuffle = forecastShuffle(
    { mappers, reducers, pieces: Math.min(edges, mappers * reducers), bytes: moved },
    memoryBytes,
  );
  const windows = layout.order ** 2 * windowReads(vertices, grid.blockSize);
  const touching = { ...pass, seconds: vertices ** 2 * SECONDS_PER.entry };
  return [
    stageOf("scatterEdges", "fanOut", {
      tasks: mappers,
      heldBytes: (5 * moved) / Math.max(1, mappers),
      reads: 2 * mappers,
      writes: mappers + 1,
      bytesRead: moved,
      bytesWritten: moved,
    }),
    ...(shuffle.relay ? [shuffle.relay] : []),
    stageOf("fillBlocks", "fanOut", {
      ...touching,
      reads: pass.tasks + (mappers > 0 ? shuffle.reads : windows),
      bytesRead: moved || bytes,
    }),
    ...forecastSolver(grid, solver, memoryBytes).map((stage) => ({ ...stage, name: `solve.${stage.name}` })),
    stageOf("writeBlocks", "fanOut", {
      ...touching,
      writes: layout.order ** 2,
      bytesWritten: vertices ** 2 * bytesPer(options.precision),
    }),
  ];
}
