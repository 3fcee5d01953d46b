/** Forecasts the methods that fit G. It assumes a connected graph, rows that are not sorted, and a usual number of passes. */

import { batchOf, LARGEST_BATCH, SAMPLE_SIZES } from "../../../../lib/isomap/embed/curve.ts";
import { basisLimit, blockWidth } from "../../../../lib/isomap/embed/eigen.ts";
import { LANES } from "../../../../lib/isomap/paths/types.ts";
import { addWork, type Forecaster, type Work } from "../../../shared/forecast.ts";
import { forecastSearch } from "../../knn/forecast/search.ts";
import { chooseSolver, type GraphSize, gridOf } from "../../paths/choose.ts";
import { forecastBlocks, secondsPerScatteredSource, secondsPerSource } from "../../paths/forecast/solvers.ts";
import { BYTES_PER_LINK, basisBytes } from "../batch.ts";
import type { IsomapOptions } from "../options.ts";
import {
  chunkBytes,
  fittedOf,
  lengthBytes,
  listLength,
  matrixBytes,
  neighborsOf,
  pointsPerBlock,
  pointsPerPart,
  sourcesPerPart,
} from "../sizes.ts";
import {
  ARCS_PER_LINK,
  extensionWork,
  GARBAGE_BYTES,
  graphBytes,
  PRODUCTS_PER_SECOND,
  solverBytes,
} from "./placing.ts";

export interface Input {
  readonly rows: number;
  readonly dimensions: number;
}

const LINKS_PER_SECOND = 1.5e6;
const ENTRIES_PER_SECOND = 100e6;
const SECONDS_PER_SAMPLE_PAIR = 20e-9;

/** Points of few features have few large eigenvalues, and converge sooner. */
export function usualPasses({ eigensolver, maxIterations }: IsomapOptions, dimensions: number): number {
  return Math.min(maxIterations, (dimensions <= 3 ? 4 : 8) * (eigensolver === "power" ? 1.5 : 1));
}

export function forecastGraphRoute(input: Input, options: IsomapOptions, plan: Forecaster): void {
  const { rows, dimensions } = input;
  const streamed = options.batch === "auto" ? LARGEST_BATCH : options.batch;
  const batch = options.method === "streaming" ? Math.min(rows, streamed) : rows;
  const [k, listed] = [neighborsOf(options), listLength(options, batch)];
  const links = (batch * (k + listed)) / 2;
  const graph = { vertices: batch, arcs: Math.round(ARCS_PER_LINK * links), directed: false };
  const stored = graphBytes(batch, graph.arcs);
  const tables = Math.ceil(batch / pointsPerPart(options, batch, 4 * listed));
  const extension = { count: rows - batch, k, dims: options.dims, anchors: batch, vertices: batch };
  forecastTransition(input, options, plan);
  if (options.precomputed) plan.fanOut("matrixNeighbors", matrixRows(options, rows, rows));
  else forecastSearch({ base: batch, dimensions, k: listed }, options, plan.within("knn"));
  plan.step("link", {
    heldBytes: BYTES_PER_LINK * links,
    seconds: links / LINKS_PER_SECOND,
    reads: tables,
    writes: 3,
    bytesRead: 12 * batch * listed,
    bytesWritten: stored,
  });
  plan.step("connect");
  forecastPaths(graph, dimensions, options, plan);
  plan.fanOut("graphTables", {
    tasks: tables,
    heldBytes: (48 * links) / tables,
    seconds: (8 * links) / ENTRIES_PER_SECOND,
    reads: 2 * tables,
    writes: tables,
    bytesRead: 12 * batch * listed,
    bytesWritten: 12 * links,
    resultBytes: 12 * links,
  });
  plan.fanOut("model", modelWork({ rows: batch, dimensions }, options, stored));
  if (batch === rows) return;
  forecastSearch({ base: batch, queries: rows - batch, dimensions, k }, options, plan.within("stream"));
  plan.fanOut("extend", extensionWork(options, extension));
}

export function forecastMatrixRoute({ rows }: Input, options: IsomapOptions, plan: Forecaster): void {
  forecastMatrix("matrixStrips", matrixRows(options, rows, rows), { rows, dimensions: rows }, options, plan);
  plan.fanOut("model", modelWork({ rows, dimensions: rows }, options, 0));
}

export function modelWork({ rows, dimensions }: Input, options: IsomapOptions, storedGraph: number): Work {
  const tasks = options.precomputed ? 0 : Math.ceil(rows / pointsPerBlock(options, dimensions));
  const bytes = options.precomputed ? 0 : 8 * rows * dimensions;
  return {
    tasks,
    heldBytes: Math.max(storedGraph, (2 * bytes) / (tasks || 1)),
    reads: 3 * tasks + 5,
    writes: tasks + 8,
    bytesRead: bytes + storedGraph,
    bytesWritten: bytes + storedGraph,
    resultBytes: bytes + storedGraph,
  };
}

/** One reading of a matrix of distances. */
export function matrixRows(options: Pick<IsomapOptions, "partitionSize">, rows: number, columns: number): Work {
  const tasks = Math.ceil(rows / sourcesPerPart(options, rows, columns));
  const stride = Math.min(rows / tasks, pointsPerBlock({ partitionSize: undefined }, columns));
  return {
    tasks,
    heldBytes: 24 * stride * columns,
    seconds: (rows * columns) / ENTRIES_PER_SECOND,
    reads: tasks + rows / stride,
    writes: tasks,
    bytesRead: 8 * rows * columns,
  };
}

function forecastTransition({ rows, dimensions }: Input, { method, batch }: IsomapOptions, plan: Forecaster): void {
  if (method !== "streaming" || batch !== "auto") return;
  const pairSeconds = SECONDS_PER_SAMPLE_PAIR + dimensions / (8 * PRODUCTS_PER_SECOND);
  for (const size of SAMPLE_SIZES.filter((size) => batchOf(size) <= rows)) {
    plan.fanOut("transition", {
      tasks: 2,
      seconds: 2 * pairSeconds * size ** 2,
      heldBytes: 4 * size ** 2 + 48 * size * dimensions,
      reads: 8,
      bytesRead: 32 * size * dimensions,
    });
  }
}

function forecastPaths(
  graph: { vertices: number; arcs: number; directed: boolean },
  dimensions: number,
  options: IsomapOptions,
  plan: Forecaster,
): void {
  const { memoryBytes } = plan;
  const { vertices, arcs } = graph;
  const fitted = fittedOf(options, vertices);
  const matrix = { rows: fitted, dimensions };
  const solver = options.method === "landmark" ? "dijkstra" : chooseSolver(graph, { options, memoryBytes });
  if (solver !== "dijkstra") {
    const { blockSize } = gridOf(graph, { options, memoryBytes });
    const tasks = Math.ceil(vertices / blockSize);
    const reading = {
      tasks,
      heldBytes: 16 * blockSize ** 2,
      reads: (tasks * (tasks + 1)) / 2,
      bytesRead: matrixBytes(options, fitted),
    };
    forecastBlocks(graph, solver, options, plan.within("apsp"));
    forecastMatrix("regroup", reading, matrix, options, plan);
    return;
  }
  const tasks = Math.ceil(fitted / sourcesPerPart(options, fitted, vertices));
  const searching = {
    tasks,
    heldBytes: solverBytes(vertices, arcs),
    seconds: fitted * searchSeconds(graph, dimensions, options),
    reads: 2 * tasks,
    bytesRead: tasks * graphBytes(vertices, arcs),
  };
  if (options.method !== "landmark") {
    forecastMatrix("geodesics", searching, matrix, options, plan);
    return;
  }

  const [panels, bytes] = [Math.ceil(fitted / LANES), lengthBytes(options) * fitted * vertices];
  const parts = Math.ceil(vertices / pointsPerPart(options, vertices, LANES + options.dims));
  const placing = {
    tasks: parts,
    heldBytes: Math.min(GARBAGE_BYTES, bytes / parts) + 24 * vertices * options.dims,
    seconds: (6 * fitted * vertices) / PRODUCTS_PER_SECOND,
    reads: parts * (panels + 2),
    writes: parts + 2,
    bytesRead: bytes,
  };
  forecastMatrix("landmarks", { ...searching, writes: panels, bytesWritten: bytes }, matrix, options, plan);
  if (fitted < vertices) plan.fanOut("triangulate", placing);
}

/** For each source. Points with many features are taken to fill a dozen dimensions, where sweeps gain only half. */
function searchSeconds({ vertices, arcs }: GraphSize, dimensions: number, { method }: IsomapOptions): number {
  if (method === "landmark") return secondsPerScatteredSource(vertices, arcs);
  return dimensions <= 3 ? secondsPerSource(vertices, arcs) : secondsPerScatteredSource(vertices, arcs) / 2;
}

/** The stage `name`, which does the work of `making` G, and all passes over G. */
function forecastMatrix(
  name: string,
  making: Work,
  { rows: fitted, dimensions }: Input,
  options: IsomapOptions,
  plan: Forecaster,
): void {
  const { tasks } = making;
  const bytes = matrixBytes(options, fitted);
  const chunks = Math.ceil(bytes / chunkBytes(fitted) + tasks / 2);
  const width = blockWidth(options.dims, options.eigensolver);
  const passes = usualPasses(options, dimensions);
  const basis = Math.min(passes * width, basisLimit({ width, method: options.eigensolver }));
  const shares = 4 * fitted * width * tasks;
  const pass = {
    tasks,
    // The first part has twice the mean, as G is a triangle.
    skew: 2,
    heldBytes: Math.max(basisBytes(fitted, basis, width), Math.min(GARBAGE_BYTES, (2 * bytes) / tasks)),
    seconds: (fitted * width * (fitted + 32 * basis)) / PRODUCTS_PER_SECOND,
    reads: chunks + 2 * tasks + 1,
    writes: tasks + 2,
    bytesRead: bytes + 2 * shares,
    bytesWritten: shares + 8 * fitted * basis,
  };
  const storing = {
    seconds: pass.seconds,
    reads: 2 * tasks + 1,
    writes: chunks + tasks + 4,
    bytesRead: 2 * shares,
    bytesWritten: bytes + shares,
  };
  const heldBytes = Math.max((making.heldBytes ?? 0) + 24 * fitted * width, basisBytes(fitted, width, width));
  plan.fanOut(name, { ...pass, ...addWork(making, storing), heldBytes });
  const eigen = plan.within("eigen");
  eigen.repeated(passes - 1).fanOut("pass", pass);
  eigen.fanOut("measure", {
    ...pass,
    seconds: (6 * options.dims * fitted ** 2) / PRODUCTS_PER_SECOND,
    writes: 4,
    bytesWritten: 24 * fitted * options.dims,
  });
}
