/** What the solvers cost. The rates were measured on one core of the machine in docs/performance.md. */

import type { Grid, Layout } from "../../../lib/isomap/paths/layout.ts";
import type { StageForecast } from "../../runtime/command.ts";
import { forecastShuffle } from "../../runtime/relay/plan.ts";
import { BASE_MEMORY_BYTES } from "../../runtime/settings.ts";
import { forecastFanOut } from "../../shared/forecast.ts";
import type { SolverOptions } from "../options.ts";
import { CACHE_BYTES, layoutOf } from "./blocks.ts";
import { BLOCKS_HELD, type GraphSize, gridOf, mostTurns } from "./choose.ts";
import { COPIES_BYTES } from "./exchange.ts";
import type { BlockSolver } from "./state.ts";

const UPDATES_PER_SECOND = { float64: 5.5e9, float32: 10.5e9 };
const BYTES_PER_SECOND = 1.2e9;
const SECONDS_PER_REQUEST = 1e-4;
/** For each arc and source, when sweeping a neighbour graph. A hierarchy takes about a third of it. */
const SECONDS_PER_ARC = 2e-9;
const CACHED_VERTICES = 10_000;

export function secondsPerSource(vertices: number, arcs: number): number {
  return SECONDS_PER_ARC * (arcs + 2 * vertices);
}

/**
 * The same where sweeps gain nothing, as in a random graph or from scattered sources. An arc costs five times as much
 * in a graph that fits the cache, and up to twenty times in one that is far larger.
 */
export function secondsPerScatteredSource(vertices: number, arcs: number): number {
  return Math.min(20, 5 * Math.max(1, vertices / CACHED_VERTICES) ** 0.4) * secondsPerSource(vertices, arcs);
}

/** One turn of a stage. */
export interface Work {
  readonly tasks: number;
  readonly heldBytes: number;
  readonly seconds?: number;
  readonly reads?: number;
  readonly writes?: number;
  readonly bytesRead?: number;
  readonly bytesWritten?: number;
  /** The longest task over the mean. */
  readonly skew?: number;
}

export function stageOf(name: string, kind: StageForecast["kind"], work: Work, turns = 1): StageForecast {
  const { tasks, heldBytes, reads = 0, writes = 0, bytesRead = 0, bytesWritten = 0, skew = 1 } = work;
  const seconds =
    (work.seconds ?? 0) + (bytesRead + bytesWritten) / BYTES_PER_SECOND + (reads + writes) * SECONDS_PER_REQUEST;
  const stage = forecastFanOut(name, turns * tasks, {
    turns,
    seconds: turns * seconds,
    longestSeconds: seconds * Math.min(1, skew / Math.max(1, tasks)),
    heldBytes,
    reads: turns * reads,
    writes: turns * writes,
    bytesRead: turns * bytesRead,
    bytesWritten: turns * bytesWritten,
  });
  return { ...stage, kind };
}

/** A fan-out in which each task reads its partition and writes it again. */
export function passOver(layout: Layout): Required<Work> {
  const { partitions, bundles, blockCount, blockBytes, blocksPerBundle } = layout;
  const tasks = partitions.filter((partition) => partition.length > 0).length;
  return {
    tasks,
    heldBytes: (Math.min(BLOCKS_HELD - 2, 2 * layout.order - 2) + 2 * blocksPerBundle) * blockBytes,
    seconds: 0,
    reads: bundles.length,
    writes: bundles.length,
    bytesRead: blockCount * blockBytes,
    bytesWritten: blockCount * blockBytes,
    skew: (layout.blocksPerTask().max * tasks) / blockCount,
  };
}

/** The flow `solveBlocks`, included under `prefix`. */
export function forecastBlocks(
  prefix: string,
  graph: GraphSize & { readonly directed: boolean },
  solver: BlockSolver,
  options: SolverOptions,
  memoryBytes: number,
): StageForecast[] {
  const grid = gridOf(graph, { options, memoryBytes });
  const pass = passOver(layoutOf(grid));
  const spread = stageOf("spreadGraph", "fanOut", {
    ...pass,
    reads: pass.tasks,
    bytesRead: 12 * graph.arcs * pass.tasks,
  });
  const stages = [
    spread,
    ...forecastSolver(grid, solver, memoryBytes).map((stage) => ({ ...stage, name: `solve.${stage.name}` })),
  ];
  return stages.map((stage) => ({ ...stage, name: `${prefix}.${stage.name}` }));
}

export function forecastSolver(grid: Grid, solver: BlockSolver, memoryBytes: number): StageForecast[] {
  const layout = layoutOf(grid);
  const { order, blockCount, blockBytes } = layout;
  const [pass, turns] = [passOver(layout), mostTurns(solver, grid)];
  const product = grid.blockSize ** 3 / UPDATES_PER_SECOND[grid.precision];
  if (solver === "floyd-warshall") {
    return [
      stageOf("pivotVertex", "fanOut", { ...pass, reads: pass.reads + pass.tasks, writes: pass.writes + 1 }, turns),
    ];
  }
  if (solver !== "squaring") return forecastDiagonals(layout, solver === "blocked-im", product, memoryBytes);
  const isCached = blockCount * blockBytes <= CACHE_BYTES;
  const operands = isCached ? pass.tasks * blockCount : 2 * order * blockCount;
  const work = {
    ...pass,
    seconds: order * blockCount * product,
    reads: pass.reads + (isCached ? pass.tasks * pass.reads : operands),
    bytesRead: pass.bytesRead + operands * blockBytes,
  };
  return [stageOf("square", "fanOut", work, turns)];
}

function forecastDiagonals(layout: Layout, pushes: boolean, product: number, memoryBytes: number): StageForecast[] {
  const { order, blockCount, blockBytes, grid, bundles } = layout;
  const pass = passOver(layout);
  const crossBlocks = grid.directed ? 2 * order - 1 : order;
  const [crossTasks, crossBundles] = [Math.min(pass.tasks, crossBlocks), Math.min(bundles.length, crossBlocks)];
  const moving = (reads: number, writes: number, sent = writes) => ({
    reads,
    writes,
    bytesRead: reads * blockBytes,
    bytesWritten: sent * blockBytes,
  });
  const objectsOf = (copies: number): number => Math.ceil(copies / Math.ceil(COPIES_BYTES / blockBytes));
  const pivotCopies = pushes ? crossBundles : 1;
  const closing = { tasks: 1, heldBytes: 2 * blockBytes, seconds: grid.directed ? product : product / 2 };
  const pivot = stageOf("pivot", "step", { ...closing, ...moving(1, objectsOf(pivotCopies), pivotCopies) }, order);
  if (order === 1)
    return [pivot, ...["cross", "rest"].map((name) => stageOf(name, "fanOut", { tasks: 0, heldBytes: 0 }))];

  const copies = Math.min(bundles.length, order);
  const [mappers, pieces] = pushes
    ? [crossBlocks * objectsOf(copies), crossBlocks * copies]
    : [crossBlocks, crossBlocks];
  const crossing = {
    ...pass,
    tasks: crossTasks,
    seconds: (crossBlocks - 1) * product,
    ...moving(crossBlocks + crossBundles, mappers, pieces),
  };
  const shuffle = forecastShuffle(
    { mappers, reducers: bundles.length, pieces, bytes: pieces * blockBytes },
    memoryBytes,
  );
  const isCached = 2 * order * blockBytes <= CACHE_BYTES;
  const operands = pushes ? pieces : Math.min(2 * blockCount, isCached ? pass.tasks * crossBlocks : Infinity);
  const updating = {
    ...pass,
    seconds: ((order - 1) ** 2 * product) / (grid.directed ? 1 : 2),
    reads: pass.reads + (pushes ? shuffle.reads : operands),
    bytesRead: pass.bytesRead + operands * blockBytes,
  };
  const relay = pushes && shuffle.relay;
  return [
    pivot,
    stageOf("cross", "fanOut", crossing, order),
    ...(relay
      ? [stageOf("relay", "fanOut", { ...relay, heldBytes: relay.peakMemoryBytes - BASE_MEMORY_BYTES }, order)]
      : []),
    stageOf("rest", "fanOut", updating, order),
  ];
}
