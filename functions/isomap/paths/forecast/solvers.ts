/** What the solvers cost. The rates were measured on one core of the machine in docs/performance.md. */

import type { Grid, Layout } from "../../../../lib/isomap/paths/layout.ts";
import type { Forecaster, Traffic, Work } from "../../../shared/forecast.ts";
import { CACHE_BYTES, layoutOf } from "../blocks.ts";
import { BLOCKS_HELD, type GraphSize, gridOf, mostTurns } from "../choose.ts";
import { COPIES_BYTES } from "../exchange.ts";
import type { SolverOptions } from "../options.ts";
import type { BlockSolver } from "../state.ts";

const UPDATES_PER_SECOND = { float64: 5.5e9, float32: 10.5e9 };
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

/** A fan-out in which each task reads its partition and writes it again. */
export function passOver(layout: Layout): Work & Required<Omit<Traffic, "resultBytes">> {
  const { partitions, bundles, blockCount, blockBytes, blocksPerBundle } = layout;
  const tasks = partitions.filter((partition) => partition.length > 0).length;
  return {
    tasks,
    heldBytes: (Math.min(BLOCKS_HELD - 2, 2 * layout.order - 2) + 2 * blocksPerBundle) * blockBytes,
    reads: bundles.length,
    writes: bundles.length,
    bytesRead: blockCount * blockBytes,
    bytesWritten: blockCount * blockBytes,
    skew: (layout.blocksPerTask().max * tasks) / blockCount,
  };
}

/** The flow `solveBlocks`. */
export function forecastBlocks(
  graph: GraphSize & { readonly directed: boolean },
  solver: BlockSolver,
  options: SolverOptions,
  plan: Forecaster,
): void {
  const grid = gridOf(graph, { options, memoryBytes: plan.memoryBytes });
  const pass = passOver(layoutOf(grid));
  plan.fanOut("spreadGraph", { ...pass, reads: pass.tasks, bytesRead: 12 * graph.arcs * pass.tasks });
  forecastSolver(grid, solver, plan.within("solve"));
}

export function forecastSolver(grid: Grid, solver: BlockSolver, plan: Forecaster): void {
  const layout = layoutOf(grid);
  const { order, blockCount, blockBytes } = layout;
  const pass = passOver(layout);
  const product = grid.blockSize ** 3 / UPDATES_PER_SECOND[grid.precision];
  if (solver === "floyd-warshall") {
    const work = { ...pass, reads: pass.reads + pass.tasks, writes: pass.writes + 1 };
    plan.repeated(mostTurns(solver, grid)).fanOut("pivotVertex", work);
  } else if (solver === "squaring") {
    const isCached = blockCount * blockBytes <= CACHE_BYTES;
    const operands = isCached ? pass.tasks * blockCount : 2 * order * blockCount;
    plan.repeated(mostTurns(solver, grid)).fanOut("square", {
      ...pass,
      seconds: order * blockCount * product,
      reads: pass.reads + (isCached ? pass.tasks * pass.reads : operands),
      bytesRead: pass.bytesRead + operands * blockBytes,
    });
  } else {
    forecastDiagonal(layout, solver === "blocked-im", product, plan.repeated(order));
  }
}

function forecastDiagonal(layout: Layout, pushes: boolean, product: number, plan: Forecaster): void {
  const { order, blockCount, blockBytes, grid, bundles } = layout;
  const pass = passOver(layout);
  const crossBlocks = grid.directed ? 2 * order - 1 : order;
  const crossBundles = Math.min(bundles.length, crossBlocks);
  const objectsOf = (copies: number): number => Math.ceil(copies / Math.ceil(COPIES_BYTES / blockBytes));
  const pivotCopies = pushes ? crossBundles : 1;
  plan.step("pivot", {
    seconds: grid.directed ? product : product / 2,
    heldBytes: 2 * blockBytes,
    reads: 1,
    writes: objectsOf(pivotCopies),
    bytesRead: blockBytes,
    bytesWritten: pivotCopies * blockBytes,
  });
  if (order === 1) {
    plan.fanOut("cross", { tasks: 0 });
    plan.fanOut("rest", { tasks: 0 });
    return;
  }
  const copies = Math.min(bundles.length, order);
  const pieces = crossBlocks * copies;
  const pushed = pushes
    ? [{ mappers: crossBlocks * objectsOf(copies), reducers: bundles.length, pieces, bytes: pieces * blockBytes }]
    : [];
  const shared = pushes ? 0 : crossBlocks;
  plan.fanOut("cross", {
    ...pass,
    tasks: Math.min(pass.tasks, crossBlocks),
    seconds: (crossBlocks - 1) * product,
    reads: crossBlocks + crossBundles,
    writes: shared,
    bytesRead: (crossBlocks + crossBundles) * blockBytes,
    bytesWritten: shared * blockBytes,
    sends: pushed,
  });
  const isCached = 2 * order * blockBytes <= CACHE_BYTES;
  const pulled = pushes ? 0 : Math.min(2 * blockCount, isCached ? pass.tasks * crossBlocks : Infinity);
  plan.fanOut("rest", {
    ...pass,
    seconds: ((order - 1) ** 2 * product) / (grid.directed ? 1 : 2),
    reads: pass.reads + pulled,
    bytesRead: pass.bytesRead + pulled * blockBytes,
    receives: pushed,
  });
}
